//! Who may use the API: the holder of the token, and no web page of another origin.

use std::net::IpAddr;

use axum::http::header::{AUTHORIZATION, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, StatusCode, Uri};
use subtle::ConstantTimeEq;

#[derive(Clone)]
pub(super) struct Guard {
    pub token: String,
    /// The address that the server is bound to.
    pub ip: IpAddr,
}

impl Guard {
    /// The page's own address carries the token, as a browser cannot be made to send a header for it.
    pub fn admit(&self, uri: &Uri, headers: &HeaderMap) -> Result<(), (StatusCode, &'static str)> {
        let header = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
        let Some(host) = header(HOST).filter(|host| self.is_own(host)) else {
            return Err((
                StatusCode::FORBIDDEN,
                "the Host must be localhost or this server's IP address",
            ));
        };
        if header(ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
            return Err((StatusCode::FORBIDDEN, "requests from other origins are refused"));
        }
        let token = header(AUTHORIZATION)
            .and_then(|value| value.strip_prefix("Bearer "))
            .or_else(|| uri.query().filter(|_| uri.path() == "/")?.strip_prefix("token="))
            .unwrap_or_default();
        if !bool::from(token.as_bytes().ct_eq(self.token.as_bytes())) {
            return Err((
                StatusCode::UNAUTHORIZED,
                "the token is wrong or missing: open the address that the run printed, or send `Authorization: Bearer TOKEN`",
            ));
        }
        Ok(())
    }

    /// Any other name could be a web page's own, pointed at this machine. The port is free, for tunnels.
    fn is_own(&self, host: &str) -> bool {
        let Some(authority) = host.parse::<Authority>().ok().filter(|_| !host.contains('@')) else {
            return false;
        };
        match authority.host().trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(ip) => ip.is_loopback() || ip == self.ip || self.ip.is_unspecified(),
            Err(_) => authority.host().eq_ignore_ascii_case("localhost"),
        }
    }
}
