//! An S3 client's settings, from the `AWS_*` variables.

use std::collections::BTreeMap;
use std::time::Duration;

use object_store::aws::AmazonS3Builder;
use object_store::{Certificate, ClientOptions, RetryConfig};

use crate::Error;

/// How long S3 may be silent, and how long a request is tried again.
const PATIENCE: Duration = Duration::from_secs(30);

/// The variables that together name one source of credentials. With none, `object_store` would ask
/// a cloud's metadata address unbidden, and elsewhere that only ends in a puzzling timeout.
const CREDENTIALS: [&[&str]; 5] = [
    &["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"],
    &["AWS_WEB_IDENTITY_TOKEN_FILE", "AWS_ROLE_ARN"],
    &["AWS_CONTAINER_CREDENTIALS_RELATIVE_URI"],
    &["AWS_CONTAINER_CREDENTIALS_FULL_URI", "AWS_CONTAINER_AUTHORIZATION_TOKEN_FILE"],
    &["AWS_METADATA_ENDPOINT"],
];

pub(super) fn settings() -> Result<AmazonS3Builder, Error> {
    let variables: BTreeMap<String, String> = std::env::vars_os()
        .filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()))
        .filter(|(name, value)| name.starts_with("AWS_") && !value.is_empty())
        .collect();
    require_credentials(|name| variables.contains_key(name))?;

    // The usual limit on a whole request would cut a large blob off.
    let mut options = ClientOptions::new().with_timeout_disabled().with_read_timeout(PATIENCE);
    let endpoints = ["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL", "AWS_ENDPOINT"];
    if let Some((name, url)) = endpoints.iter().find_map(|&name| variables.get_key_value(name)) {
        let parsed = url::Url::parse(url).ok();
        let Some(scheme @ ("http" | "https")) = parsed.as_ref().map(url::Url::scheme) else {
            return Err(Error::Usage(format!("{name} is not an http:// or https:// address")));
        };
        options = options.with_allow_http(scheme == "http");
    }
    if let Some(path) = variables.get("AWS_CA_BUNDLE") {
        let bad =
            |cause: String| Error::Usage(format!("cannot use AWS_CA_BUNDLE, {path}: {cause}"));
        let pem = std::fs::read(path).map_err(|error| bad(error.to_string()))?;
        let bundle = Certificate::from_pem_bundle(&pem).map_err(|error| bad(error.to_string()))?;
        options = bundle.into_iter().fold(options, ClientOptions::with_root_certificate);
    }
    let retry = RetryConfig { max_retries: 3, retry_timeout: PATIENCE, ..RetryConfig::default() };
    let mut builder = AmazonS3Builder::new().with_client_options(options).with_retry(retry);
    for (name, value) in variables {
        if let Ok(key) = name.to_ascii_lowercase().parse() {
            builder = builder.with_config(key, value);
        }
    }
    Ok(builder)
}

fn require_credentials(is_set: impl Fn(&str) -> bool) -> Result<(), Error> {
    if CREDENTIALS.iter().any(|source| source.iter().all(|name| is_set(name))) {
        return Ok(());
    }
    Err(Error::Usage(
        "there are no credentials for S3\n  help: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, \
         or for an instance's own role AWS_METADATA_ENDPOINT"
            .into(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_whole_source_of_credentials_will_do() {
        let check = |set: &[&str]| require_credentials(|name| set.contains(&name));
        assert!(check(&["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"]).is_ok());
        assert!(check(&["AWS_ROLE_ARN", "AWS_WEB_IDENTITY_TOKEN_FILE"]).is_ok());
        for set in [&[][..], &["AWS_REGION"], &["AWS_ACCESS_KEY_ID", "AWS_ROLE_ARN"]] {
            assert!(check(set).unwrap_err().to_string().contains("no credentials for S3"));
        }
    }
}
