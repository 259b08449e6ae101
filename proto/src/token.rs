//! The shared secrets that admit workers and organisers.

use std::fmt;
use std::str::FromStr;

use shiai_tournament::Hash;
use tonic::metadata::{AsciiMetadataValue, MetadataMap};

const HEADER: &str = "authorization";
const MAX_BYTES: usize = 1024;

/// A bearer token. It never shows in logs.
#[derive(Clone, PartialEq, Eq)]
pub struct Token(AsciiMetadataValue);

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a token is one word of up to {MAX_BYTES} ASCII letters, digits and signs\n  \
     help: make one with: head -c 24 /dev/urandom | base64"
)]
pub struct BadToken;

impl FromStr for Token {
    type Err = BadToken;

    /// White space around the token, such as a file's last line end, is not part of it.
    fn from_str(text: &str) -> Result<Self, BadToken> {
        let text = text.trim();
        if !(1..=MAX_BYTES).contains(&text.len()) || !text.bytes().all(|b| b.is_ascii_graphic()) {
            return Err(BadToken);
        }
        let mut value: AsciiMetadataValue =
            format!("Bearer {text}").parse().map_err(|_| BadToken)?;
        value.set_sensitive(true);
        Ok(Self(value))
    }
}

impl Token {
    pub(crate) fn attach(&self, metadata: &mut MetadataMap) {
        metadata.insert(HEADER, self.0.clone());
    }

    /// Compares hashes, so the time taken says nothing about the token.
    pub fn is_in(&self, metadata: &MetadataMap) -> bool {
        let hash = |value: &AsciiMetadataValue| Hash::of(value.as_bytes());
        metadata.get(HEADER).is_some_and(|given| hash(given) == hash(&self.0))
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token(..)")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_one_trimmed_word_that_does_not_print() {
        let token: Token = " s3cret\r\n".parse().unwrap();
        assert_eq!(Ok(&token), "s3cret".parse().as_ref());
        assert!(!format!("{token:?}").contains("s3cret"));
        for bad in ["", " \n", "two words", "two\nlines", "合言葉", &"x".repeat(1025)] {
            assert_eq!(bad.parse::<Token>(), Err(BadToken), "{bad:?}");
        }
    }
}
