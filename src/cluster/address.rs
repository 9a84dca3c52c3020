//! Where a cluster is: its servers and its name. No text made here holds credentials.

use async_nats::ServerAddr;
use percent_encoding::percent_decode_str;

const FORM: &str = "write the cluster as nats://HOST:PORT/NAME or tls://HOST:PORT/NAME, with commas between several servers";
const SCHEMES: [&str; 2] = ["nats://", "tls://"];
const MAX_NAME: usize = 64;
const MAX_SUBJECT: usize = 128;

/// A cluster's or a node's name, which must fit in a subject and a key.
pub(crate) fn parse_name(name: &str) -> Result<String, String> {
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    match is_plain && (1..=MAX_NAME).contains(&name.len()) {
        true => Ok(name.to_owned()),
        false => Err(format!("a name has 1 to {MAX_NAME} letters, digits, `-` or `_`")),
    }
}

/// A JetStream domain, which is one word of a subject.
pub(crate) fn parse_domain(domain: &str) -> Result<String, String> {
    match is_word(domain) && domain.len() <= MAX_SUBJECT {
        true => Ok(domain.to_owned()),
        false => Err(format!(
            "give the `domain` of the server's JetStream, such as hub: up to {MAX_SUBJECT} characters, without a space, `.`, `*` or `>`"
        )),
    }
}

/// The first words of the subjects on which a node gets its answers.
pub(crate) fn parse_inbox_prefix(prefix: &str) -> Result<String, String> {
    match prefix.split('.').all(is_word) && prefix.len() <= MAX_SUBJECT && !prefix.starts_with('$')
    {
        true => Ok(prefix.to_owned()),
        false => Err(format!(
            "give the start of a subject, such as _INBOX_ann: up to {MAX_SUBJECT} characters, without a space, `*` or `>`, a `$` at the start or a `.` at either end"
        )),
    }
}

/// Whether it can stand between two dots of a subject, and is no wildcard.
fn is_word(word: &str) -> bool {
    let is_barred = |c: char| c.is_whitespace() || c.is_control() || ".*>".contains(c);
    !word.is_empty() && !word.contains(is_barred)
}

/// A user and a password, or a token.
pub(super) type Secret = (String, Option<String>);

#[derive(Clone)]
pub(crate) struct Address {
    /// The URLs without credentials or name.
    pub(super) servers: Vec<String>,
    pub(super) name: String,
    pub(super) secret: Option<Secret>,
}

impl Address {
    /// The name and the credentials may stand with any of the servers, or with each.
    pub fn parse(list: &str) -> Result<Self, String> {
        let (mut servers, mut names, mut secrets) = (Vec::new(), Vec::new(), Vec::new());
        for url in urls(list) {
            let (scheme, rest) = split_scheme(url).ok_or(FORM)?;
            let (secret, hosts) =
                rest.rsplit_once('@').map_or((None, rest), |(secret, rest)| (Some(secret), rest));
            secrets.extend(secret.map(parse_secret));
            for host in hosts.split(',').map(str::trim) {
                let (host, name) =
                    host.split_once('/').map_or((host, None), |(host, name)| (host, Some(name)));
                let server = format!("{scheme}{host}");
                if !server.parse::<ServerAddr>().is_ok_and(|server| !server.host().is_empty()) {
                    return Err(FORM.to_owned());
                }
                servers.push(server);
                names.extend(name);
            }
        }
        names.dedup();
        secrets.dedup();
        if names.len() > 1 {
            return Err("the servers of --cluster have different names after them: write the cluster's name once, after the last".to_owned());
        }
        if secrets.len() > 1 {
            return Err("the servers of --cluster have different credentials: give them once, and they are used for all".to_owned());
        }
        let name =
            parse_name(names.pop().ok_or(FORM)?).map_err(|rule| format!("{FORM}; {rule}"))?;
        Ok(Self { servers, name, secret: secrets.pop() })
    }
}

/// Splits only at the commas before a scheme, because a password may have one too.
fn urls(list: &str) -> Vec<&str> {
    let (mut urls, mut start) = (Vec::new(), 0);
    for (comma, _) in list.match_indices(',') {
        if split_scheme(&list[comma + 1..]).is_some() {
            urls.push(&list[start..comma]);
            start = comma + 1;
        }
    }
    urls.push(&list[start..]);
    urls
}

fn split_scheme(url: &str) -> Option<(&str, &str)> {
    SCHEMES.into_iter().find_map(|scheme| Some((scheme, url.trim_start().strip_prefix(scheme)?)))
}

fn parse_secret(secret: &str) -> Secret {
    let decode = |part| percent_decode_str(part).decode_utf8_lossy().into_owned();
    secret
        .split_once(':')
        .map_or((decode(secret), None), |(user, password)| (decode(user), Some(decode(password))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_servers_is_read_in_each_form() {
        for list in [
            "tls://ann:a,b%40@one:1,tls://two:2/shop",
            "tls://ann:a,b@@one:1,two:2/shop",
            "tls://ann:a,b%40@one:1/shop, tls://ann:a,b%40@two:2/shop",
        ] {
            let Address { servers, name, secret } = Address::parse(list).unwrap();
            assert_eq!(servers, ["tls://one:1", "tls://two:2"]);
            assert_eq!(name, "shop");
            assert_eq!(secret, Some(("ann".to_owned(), Some("a,b@".to_owned()))));
        }
    }

    #[test]
    fn a_bad_list_is_refused_without_its_secret() {
        for list in [
            "",
            "s3cret@one/shop",
            "nats://s3cret@one,/shop",
            "nats://s3cret@one,two",
            "nats://s3cret@one/shop,two/other",
            "nats://s3cret@one,nats://s3cret2@two/shop",
            "nats://ann:s3cret,nats://two/shop",
            "nats://s3cret@one,ws://two/shop",
        ] {
            assert!(!Address::parse(list).err().expect(list).contains("s3cret"));
        }
    }
}
