//! Where alerts go, as typed and as shown. No type here has `Debug`, and no error quotes what was
//! typed: a password is a secret, and so are a webhook's path and query.

use std::fmt;
use std::net::IpAddr;

use url::Url;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum BadAddress {
    #[error(
        "An address starts with https:// or http:// for a webhook, or smtp:// or smtps:// for mail."
    )]
    Scheme,
    #[error("This address must start with https:// or http://.")]
    NotWeb,
    #[error(
        "The host or the port cannot be read. In a password, write / as %2F, ? as %3F and # as %23."
    )]
    Host,
    #[error("With http:// the password would cross the network in the clear. Use https://.")]
    ClearPassword,
    #[error(
        "A mail address takes only from and to, as in ?from=wall@example.org&to=tech@example.org."
    )]
    Query,
    #[error("Give one sender, as in from=wall@example.org.")]
    Sender,
    #[error("Give one or more recipients, as in to=tech@example.org,desk@example.org.")]
    Recipient,
    #[error("Give both a user and a password, or neither.")]
    HalfLogin,
}

impl BadAddress {
    /// For someone who has filled in fields, and has never seen the whole address.
    pub(crate) fn in_a_form(self, is_mail: bool) -> String {
        match self {
            Self::Scheme | Self::Host | Self::Query if is_mail => {
                "Give the server as a name and a port, as in mail.example.org:587.".into()
            }
            Self::Sender => "Give one mail address under From.".into(),
            Self::Recipient => {
                "Give one or more mail addresses under To, with commas between them.".into()
            }
            other => other.to_string(),
        }
    }
}

pub(crate) struct Webhook {
    pub(super) url: Url,
}

pub(crate) struct MailServer {
    url: Url,
    pub(super) host: String,
    pub(super) port: u16,
    pub(super) is_local: bool,
    /// The user and the password.
    pub(super) login: Option<(String, String)>,
    pub(super) from: lettre::Address,
    pub(super) to: Vec<lettre::Address>,
}

pub(crate) enum Address {
    Webhook(Webhook),
    Mail(Box<MailServer>),
}

/// An address from the store, without its secrets.
pub(crate) fn shown(url: &str) -> String {
    Address::parse(url).map_or("an address that cannot be read".into(), |it| it.to_string())
}

fn bare_host(url: &Url) -> &str {
    url.host_str().unwrap_or_default().trim_matches(['[', ']'])
}

fn is_loopback(host: &str) -> bool {
    host.eq_ignore_ascii_case("localhost") || host.parse().is_ok_and(|it: IpAddr| it.is_loopback())
}

/// A plus stays a plus, as mail addresses and passwords need.
fn decoded(text: &str) -> String {
    let escaped = text
        .replace('+', "%2B")
        .replace('&', "%26")
        .replace('=', "%3D");
    url::form_urlencoded::parse(escaped.as_bytes())
        .map(|(text, _)| text)
        .collect()
}

fn encoded(text: &str) -> String {
    let text: String = url::form_urlencoded::byte_serialize(text.as_bytes()).collect();
    text.replace('+', "%20")
}

fn login(url: &Url) -> Option<(String, String)> {
    let (user, password) = (url.username(), url.password().unwrap_or_default());
    (!user.is_empty() || !password.is_empty()).then(|| (decoded(user), decoded(password)))
}

impl Address {
    pub(crate) fn parse(text: &str) -> Result<Self, BadAddress> {
        let (scheme, _) = text.trim().split_once("://").ok_or(BadAddress::Scheme)?;
        match scheme.to_lowercase().as_str() {
            "http" | "https" => Webhook::parse(text).map(Self::Webhook),
            "smtp" | "smtps" => Ok(Self::Mail(Box::new(MailServer::parse(text)?))),
            _ => Err(BadAddress::Scheme),
        }
    }

    /// With its secrets, for the store alone.
    pub(crate) fn whole(&self) -> &str {
        match self {
            Self::Webhook(hook) => hook.url.as_str(),
            Self::Mail(server) => server.url.as_str(),
        }
    }
}

impl Webhook {
    pub(crate) fn parse(text: &str) -> Result<Self, BadAddress> {
        let start = text.trim().to_lowercase();
        if !start.starts_with("http://") && !start.starts_with("https://") {
            return Err(BadAddress::NotWeb);
        }
        let url = Url::parse(text.trim()).map_err(|_| BadAddress::Host)?;
        let hook = Self { url };
        if hook.login().is_some() && hook.url.scheme() == "http" && !hook.is_local() {
            return Err(BadAddress::ClearPassword);
        }
        Ok(hook)
    }

    pub(super) fn is_local(&self) -> bool {
        is_loopback(bare_host(&self.url))
    }

    pub(super) fn login(&self) -> Option<(String, String)> {
        login(&self.url)
    }
}

impl MailServer {
    fn parse(text: &str) -> Result<Self, BadAddress> {
        let url = Url::parse(text.trim()).map_err(|_| BadAddress::Host)?;
        // What is left of a password with a slash in it may look like a host, a port and a path.
        if bare_host(&url).is_empty() || url.path().len() > 1 || url.fragment().is_some() {
            return Err(BadAddress::Host);
        }
        let login = login(&url);
        if login
            .as_ref()
            .is_some_and(|(user, password)| user.is_empty() || password.is_empty())
        {
            return Err(BadAddress::HalfLogin);
        }
        let (mut from, mut to) = (Vec::new(), Vec::new());
        for pair in url
            .query()
            .unwrap_or_default()
            .split('&')
            .filter(|it| !it.is_empty())
        {
            let (list, value, error) = match pair.split_once('=') {
                Some(("from", value)) => (&mut from, value, BadAddress::Sender),
                Some(("to", value)) => (&mut to, value, BadAddress::Recipient),
                _ => return Err(BadAddress::Query),
            };
            for one in decoded(value).split([',', ';']) {
                list.push(one.trim().parse::<lettre::Address>().map_err(|_| error)?);
            }
        }
        let [from] = from.try_into().map_err(|_| BadAddress::Sender)?;
        if to.is_empty() {
            return Err(BadAddress::Recipient);
        }
        let usual_port = match (url.scheme(), &login) {
            ("smtps", _) => 465,
            (_, Some(_)) => 587,
            (_, None) => 25,
        };
        Ok(Self {
            host: bare_host(&url).into(),
            is_local: is_loopback(bare_host(&url)),
            port: url.port().unwrap_or(usual_port),
            url,
            login,
            from,
            to,
        })
    }

    /// Whether TLS comes first, and not after `STARTTLS`.
    pub(super) fn starts_encrypted(&self) -> bool {
        self.url.scheme() == "smtps"
    }

    /// Whether a mail may go unencrypted where the server leaves no choice.
    pub(super) fn may_go_in_clear(&self) -> bool {
        self.login.is_none() || self.is_local
    }
}

impl fmt::Display for Webhook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let has_more = self.url.path() != "/" || self.url.query().is_some();
        let rest = if has_more { "/…" } else { "" };
        write!(f, "{}{rest}", self.url.origin().ascii_serialization())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Webhook(hook) => hook.fmt(f),
            Self::Mail(server) => {
                let to: Vec<_> = server.to.iter().map(ToString::to_string).collect();
                let (scheme, host) = (
                    server.url.scheme(),
                    server.url.host_str().unwrap_or_default(),
                );
                write!(f, "{scheme}://{host}:{} to {}", server.port, to.join(", "))
            }
        }
    }
}

/// A mail address as a form has it.
#[derive(Clone, Default)]
pub(crate) struct MailFields {
    /// `host` or `host:port`.
    pub(crate) server: String,
    pub(crate) user: String,
    pub(crate) password: String,
    pub(crate) from: String,
    pub(crate) to: String,
}

impl MailFields {
    pub(crate) fn address(&self) -> Result<Address, BadAddress> {
        let server = self.server.trim();
        let usual = if server.ends_with(":465") {
            "smtps"
        } else {
            "smtp"
        };
        let (scheme, server) = server.split_once("://").unwrap_or((usual, server));
        let login = match (self.user.trim(), self.password.as_str()) {
            ("", "") => String::new(),
            (user, password) => format!("{}:{}@", encoded(user), encoded(password)),
        };
        let (from, to) = (encoded(&self.from), encoded(&self.to));
        if !["smtp", "smtps"].contains(&scheme) {
            return Err(BadAddress::Scheme);
        }
        Address::parse(&format!("{scheme}://{login}{server}?from={from}&to={to}"))
    }
}
