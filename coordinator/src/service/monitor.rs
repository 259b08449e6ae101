//! Plain HTTP for probes and Prometheus.

use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use shiai_proto::Token;
use tonic::metadata::MetadataMap;

use super::{Listener, Service, metrics};
use crate::office::{Handle, Role};

#[derive(Clone)]
struct Monitor {
    engine: Handle,
    admin: Option<Token>,
}

impl Service {
    pub(crate) fn serve_metrics(&self, Listener { socket, access }: Listener) {
        let admin = access.tokens.map(|tokens| tokens.admin);
        let routes = Router::new()
            .route("/healthz", get(async || "alive\n"))
            .route("/readyz", get(readiness))
            .route("/metrics", get(series))
            .with_state(Monitor { engine: self.engine.clone(), admin });
        tokio::spawn(axum::serve(socket, routes).into_future());
    }
}

/// Anyone may ask, so the answer names neither the leader nor Redis.
async fn readiness(State(monitor): State<Monitor>) -> (StatusCode, &'static str) {
    match *monitor.engine.role.borrow() {
        Role::Leader => (StatusCode::OK, "leader\n"),
        Role::Standby(_) => (StatusCode::SERVICE_UNAVAILABLE, "standby\n"),
        Role::Waiting(_) => (StatusCode::SERVICE_UNAVAILABLE, "waiting\n"),
    }
}

/// Only the names need the admin token, so that nobody has to send it unencrypted to get figures.
async fn series(State(Monitor { engine, admin }): State<Monitor>, headers: HeaderMap) -> Response {
    let has_token = headers.contains_key(header::AUTHORIZATION);
    let named = admin.is_none_or(|admin| admin.is_in(&MetadataMap::from_headers(headers)));
    if has_token && !named {
        let challenge = [(header::WWW_AUTHENTICATE, "Bearer")];
        let why = "this is not the admin token\n";
        return (StatusCode::UNAUTHORIZED, challenge, why).into_response();
    }
    let status = engine.ask(|engine| engine.status("")).await.ok();
    let page = metrics::render(&engine.role.borrow().clone(), status.as_ref(), named);
    ([(header::CONTENT_TYPE, metrics::CONTENT_TYPE)], page).into_response()
}
