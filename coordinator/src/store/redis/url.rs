//! Where Redis is, and what it takes to be let in.

use std::fmt;

use redis::io::tcp::TcpSettings;
use redis::{
    Client, ClientTlsConfig, ConnectionAddr, ConnectionInfo, IntoConnectionInfo,
    RedisConnectionInfo, TlsCertificates,
};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;
use url::Url;

use super::sentinel::Sentinels;
use crate::{Error, Tls};

const SENTINEL_PORT: u16 = 26379;

/// A Redis address. It prints without its password.
#[derive(Clone)]
pub struct RedisUrl {
    pub(super) route: Route,
    public: String,
}

#[derive(Clone)]
pub(super) enum Route {
    Direct(ConnectionInfo),
    Sentinel(Sentinels),
}

impl RedisUrl {
    /// `password` serves if the URL has none.
    pub fn parse(text: &str, password: Option<&str>) -> Result<Self, Error> {
        let (scheme, rest) = text.split_once("://").unwrap_or(("redis", text));
        let (parsed, example) = match scheme.strip_suffix("+sentinel") {
            Some(scheme) => (
                parse_sentinels(scheme, rest, password),
                "redis+sentinel://HOST:26379,HOST:26379/MASTER",
            ),
            None => (parse_direct(scheme, rest, password), "redis://127.0.0.1:6379"),
        };
        // The text may hold a password, so it is never repeated.
        parsed.map_err(|cause| {
            Error::Usage(format!(
                "the Redis address cannot be used: {cause}\n  help: write it like {example}"
            ))
        })
    }

    /// Sentinels have a password of their own, or none.
    pub fn set_sentinel_password(&mut self, password: &str) {
        if let Route::Sentinel(sentinels) = &mut self.route {
            for server in &mut sentinels.servers {
                let login = RedisConnectionInfo::default().set_password(password);
                *server = server.clone().set_redis_settings(login);
            }
        }
    }

    /// Trusts the PEM certificate `authority` in place of the system's, and shows `identity` to a
    /// server that asks for one.
    pub fn set_tls(
        &mut self,
        authority: Option<String>,
        identity: Option<Tls>,
    ) -> Result<(), Error> {
        if authority.is_none() && identity.is_none() {
            return Ok(());
        }
        let bad = |cause: &dyn fmt::Display| {
            Error::Usage(format!("the certificates for {} cannot be used: {cause}", self.public))
        };
        let pems = authority.iter().chain(identity.as_ref().map(|own| &own.certificate));
        if pems
            .map(|pem| CertificateDer::from_pem_slice(pem.as_bytes()))
            .any(|first| first.is_err())
        {
            return Err(bad(&"a file holds no PEM certificate"));
        }
        let certificates = TlsCertificates {
            root_cert: authority.map(String::into_bytes),
            client_tls: identity.map(|Tls { certificate, key }| ClientTlsConfig {
                client_cert: certificate.into_bytes(),
                client_key: key.into_bytes(),
            }),
        };
        let servers = match &mut self.route {
            Route::Direct(server) => std::slice::from_mut(server),
            Route::Sentinel(sentinels) => &mut sentinels.servers[..],
        };
        for server in servers {
            if !matches!(server.addr(), ConnectionAddr::TcpTls { .. }) {
                return Err(bad(&"it would not be encrypted\n  help: begin it with rediss"));
            }
            let client = Client::build_with_tls(server.clone(), certificates.clone());
            *server = client.map_err(|error| bad(&error))?.get_connection_info().clone();
        }
        Ok(())
    }
}

impl fmt::Display for RedisUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.public)
    }
}

fn parse_direct(scheme: &str, rest: &str, password: Option<&str>) -> Result<RedisUrl, String> {
    let (server, public) = parse_server(&format!("{scheme}://{rest}"), password)?;
    Ok(RedisUrl { route: Route::Direct(server), public: public.into() })
}

/// `rest` is `[USER:PASSWORD@]HOST[:PORT],.../MASTER[/DATABASE]`. The user is the master's.
fn parse_sentinels(scheme: &str, rest: &str, password: Option<&str>) -> Result<RedisUrl, String> {
    let (user, place) = rest.split_at(rest.rfind('@').map_or(0, |at| at + 1));
    let (hosts, path) = place.split_once('/').unwrap_or((place, ""));
    let (master, database) = path.split_once('/').unwrap_or((path, ""));
    if master.is_empty() {
        return Err("it names no master".into());
    } else if place.contains(['?', '#']) {
        return Err("it takes no options".into());
    }
    let (login, public) = parse_server(&format!("{scheme}://{user}master/{database}"), password)?;
    let sentinel = |host: &str| {
        let has_port = host.rsplit(']').next().is_some_and(|end| end.contains(':'));
        let port = if has_port { String::new() } else { format!(":{SENTINEL_PORT}") };
        parse_server(&format!("{scheme}://{host}{port}"), None).map(|(server, _)| server)
    };
    let sentinels = Sentinels {
        servers: hosts.split(',').map(sentinel).collect::<Result<_, _>>()?,
        master: master.into(),
        login: login.redis_settings().clone(),
        followed: None,
    };
    let at = if public.username().is_empty() { "" } else { "@" };
    let public = format!("{scheme}+sentinel://{}{at}{place}", public.username());
    Ok(RedisUrl { route: Route::Sentinel(sentinels), public })
}

/// Returns the URL too, without its password.
fn parse_server(text: &str, password: Option<&str>) -> Result<(ConnectionInfo, Url), String> {
    let mut url = Url::parse(text).map_err(|error| error.to_string())?;
    if url.has_host() && url[url::Position::BeforePath..].contains('@') {
        return Err("a password's /, ? and # must be percent-encoded".into());
    }
    if url.query_pairs().any(|(key, _)| !["db", "pass", "protocol", "user"].contains(&&*key)) {
        return Err("its only options are db, user, pass and protocol".into());
    }
    let server = url.clone().into_connection_info().map_err(|error| error.to_string())?;
    let mut login = server.redis_settings().clone();
    match (login.password(), password) {
        (None, Some(password)) => login = login.set_password(password),
        // Some tools take a lone word before the @ for the password, so it must not be shown.
        (None, None) if login.username().is_some() => {
            return Err("it has a user and no password; set SHIAI_REDIS_PASSWORD".into());
        }
        _ => {}
    }
    let _ = url.set_password(None);
    let public: Vec<(String, String)> =
        url.query_pairs().into_owned().filter(|(key, _)| key != "pass").collect();
    url.set_query(None);
    if !public.is_empty() {
        url.query_pairs_mut().extend_pairs(public);
    }
    let promptly = TcpSettings::default().set_nodelay(true);
    Ok((server.set_redis_settings(login).set_tcp_settings(promptly), url))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn login(url: &RedisUrl) -> &RedisConnectionInfo {
        match &url.route {
            Route::Direct(server) => server.redis_settings(),
            Route::Sentinel(sentinels) => &sentinels.login,
        }
    }

    #[test]
    fn an_address_prints_without_its_password_and_reads_back() {
        for (given, shown) in [
            ("redis://:s3%2Fcret@db:7000/2", "redis://db:7000/2"),
            ("me:s3%2Fcret@db", "redis://me@db"),
            ("rediss://me:s3%2Fcret@[::1]:7000", "rediss://me@[::1]:7000"),
            ("unix:///run/redis.sock?pass=s3/cret&db=2", "unix:///run/redis.sock?db=2"),
            ("redis+sentinel://:s3%2Fcret@a:1,b/main", "redis+sentinel://a:1,b/main"),
            ("rediss+sentinel://me:s3%2Fcret@a/main/2", "rediss+sentinel://me@a/main/2"),
        ] {
            let url = RedisUrl::parse(given, Some("other")).unwrap();
            let again = RedisUrl::parse(shown, Some("s3/cret")).unwrap();
            for url in [&url, &again] {
                assert_eq!((&*url.to_string(), login(url).password()), (shown, Some("s3/cret")));
            }
            assert_eq!(login(&url).db(), login(&again).db());
        }
    }

    #[test]
    fn sentinels_have_their_own_port_and_not_the_masters_password() {
        let url = RedisUrl::parse("redis+sentinel://:s3cret@a:1,b,[::1]/main/2", None).unwrap();
        let Route::Sentinel(Sentinels { servers, master, login, .. }) = url.route else { panic!() };
        let addresses: Vec<_> = servers.iter().map(|server| server.addr().to_string()).collect();
        assert_eq!(addresses, ["a:1", "b:26379", "::1:26379"]);
        assert!(servers.iter().all(|server| server.redis_settings().password().is_none()));
        assert_eq!((&*master, login.db()), ("main", 2));
    }

    #[test]
    fn a_bad_address_is_explained_and_not_repeated() {
        for (given, cause) in [
            ("redis://:s3cret@db:port", "invalid port"),
            ("redis://me:12#s3cret@db", "percent-encoded"),
            ("redis://s3cret@db", "a user and no password"),
            ("redis://db?password=s3cret", "its only options"),
            ("http://:s3cret@db", "not a redis URL"),
            ("redis+sentinel://:s3cret@a,b", "names no master"),
            ("redis+sentinel://:s3cret@a,,b/main", "empty host"),
            ("redis+sentinel://a/main?password=s3cret", "takes no options"),
        ] {
            let error = RedisUrl::parse(given, None).err().unwrap().to_string();
            assert!(error.contains(cause) && !error.contains("s3cret"), "{given}: {error}");
        }
    }
}
