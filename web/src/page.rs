//! A response's body, packed at most once.

use std::io::Write;
use std::sync::{Arc, OnceLock};

use axum::body::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

pub(crate) struct Page {
    pub(crate) plain: Bytes,
    gzip: OnceLock<Bytes>,
}

impl Page {
    pub(crate) fn new(plain: impl Into<Bytes>) -> Arc<Self> {
        Arc::new(Self { plain: plain.into(), gzip: OnceLock::new() })
    }

    pub(crate) fn of(json: impl Serialize) -> Arc<Self> {
        Self::new(serde_json::to_vec(&json).expect("pages have only string keys"))
    }

    pub(crate) fn gzip(&self) -> Bytes {
        let pack = || {
            let mut packer = GzEncoder::new(Vec::new(), Compression::new(2));
            packer
                .write_all(&self.plain)
                .and_then(|()| packer.finish())
                .expect("memory takes any bytes")
                .into()
        };
        self.gzip.get_or_init(pack).clone()
    }
}
