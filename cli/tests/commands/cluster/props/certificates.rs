//! A private certificate authority.

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};

use crate::rig::{Place, own_address};

/// Writes `ca.pem`, and `cert.pem` and `key.pem` for the tests' own host, into `folder`.
pub fn issue_certificates(place: &Place, folder: &str) {
    let mut authority = CertificateParams::default();
    authority.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    authority.distinguished_name.push(DnType::CommonName, folder);
    let authority = CertifiedIssuer::self_signed(authority, KeyPair::generate().unwrap()).unwrap();
    let key = KeyPair::generate().unwrap();
    let host = CertificateParams::new([own_address().ip().to_string()]).unwrap();
    place.write(&format!("{folder}/ca.pem"), authority.pem());
    place.write(&format!("{folder}/cert.pem"), host.signed_by(&key, &authority).unwrap().pem());
    place.write(&format!("{folder}/key.pem"), key.serialize_pem());
}

/// The lines that make a Redis speak only TLS, with the certificates of `folder`.
pub fn redis_tls(place: &Place, folder: &str) -> String {
    let folder = place.path(folder);
    let folder = folder.display();
    format!(
        "port 0\ntls-port PORT\ntls-replication yes\ntls-ca-cert-file {folder}/ca.pem\n\
         tls-cert-file {folder}/cert.pem\ntls-key-file {folder}/key.pem\n"
    )
}
