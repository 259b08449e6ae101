//! HTTP.

use std::convert::Infallible;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::header::{self, HeaderName};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri};
use axum::middleware::map_response;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use serde_json::json;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::WatchStream;
use tonic::metadata::MetadataMap;

use crate::page::Page;
use crate::{Door, Error, Site, assets};

/// `index.html` repeats it, for a site in a folder.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'";
const JSON: &str = "application/json";

impl Site {
    /// Serves until the runtime ends.
    pub async fn serve(&self, door: Door) {
        // A coordinator may be standing by, which the index then says.
        let _ = self.look().await;
        tokio::spawn(self.clone().keep_looking());
        let routes = Router::new()
            .route("/api/events", get(events))
            .route("/api/{*path}", get(api))
            .fallback(get(asset))
            .layer(map_response(guard))
            .with_state(self.clone());
        tokio::spawn(axum::serve(door, routes).into_future());
    }
}

async fn guard(mut response: Response) -> Response {
    let headers = [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-store"),
        // Else nginx holds events back.
        (HeaderName::from_static("x-accel-buffering"), "no"),
    ];
    response
        .headers_mut()
        .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

async fn events(State(site): State<Site>) -> impl IntoResponse {
    // An event, since a page cannot see comments, and must notice a stream that has died.
    let alive = KeepAlive::new().event(Event::default().event("alive").data("{}"));
    let news = WatchStream::new(site.0.news.subscribe());
    Sse::new(news.map(|index| Ok::<_, Infallible>(Event::default().data(&*index))))
        .keep_alive(alive)
}

async fn api(State(site): State<Site>, Path(path): Path<String>, headers: HeaderMap) -> Response {
    // Other schemes are for a proxy in front.
    let has_token = headers
        .get(header::AUTHORIZATION)
        .is_some_and(|value| value.as_bytes().starts_with(b"Bearer"));
    let admin = has_token
        && site
            .0
            .admin
            .as_ref()
            .is_some_and(|token| token.is_in(&MetadataMap::from_headers(headers.clone())));
    if has_token && !admin {
        return refusal(StatusCode::UNAUTHORIZED, "this is not the admin token");
    }
    let (status, public, error) = match site.page(&path, admin).await {
        Ok(page) => return send(&page, JSON, &headers),
        Err(error @ Error::NotFound(_)) => (StatusCode::NOT_FOUND, "there is no such page", error),
        Err(error @ Error::Unavailable(_)) => {
            (StatusCode::SERVICE_UNAVAILABLE, "the coordinator is away", error)
        }
        Err(error) => (StatusCode::INTERNAL_SERVER_ERROR, "this page cannot be made", error),
    };
    // A cause may name a store's address or a path.
    tracing::debug!(path, "{error}");
    if admin { refusal(status, &error.to_string()) } else { refusal(status, public) }
}

async fn asset(uri: Uri, headers: HeaderMap) -> Response {
    let path = Some(uri.path().trim_start_matches('/')).filter(|path| !path.is_empty());
    match assets::find(path.unwrap_or(assets::HOME)) {
        Some((kind, page)) => send(page, kind, &headers),
        None => (StatusCode::NOT_FOUND, "there is no such page\n").into_response(),
    }
}

fn send(page: &Arc<Page>, kind: &'static str, asked: &HeaderMap) -> Response {
    let accepted = asked
        .get(header::ACCEPT_ENCODING)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default();
    let headers = [(header::CONTENT_TYPE, kind), (header::VARY, "accept-encoding")];
    match accepted.split(',').any(|coding| coding.trim() == "gzip") {
        true => (headers, [(header::CONTENT_ENCODING, "gzip")], page.gzip()).into_response(),
        false => (headers, page.plain.clone()).into_response(),
    }
}

fn refusal(status: StatusCode, why: &str) -> Response {
    (status, [(header::CONTENT_TYPE, JSON)], json!({"error": why}).to_string()).into_response()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_site_in_a_folder_has_the_same_policy() {
        assert!(
            include_str!("../assets/index.html")
                .contains(&format!("content=\"{}\"", super::POLICY))
        );
    }
}
