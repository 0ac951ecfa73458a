//! One mail, over one connection.

use std::error::Error as _;
use std::time::Duration;

use lettre::Message;
use lettre::message::header::{ContentType, HeaderName, HeaderValue};
use lettre::transport::smtp::Error;
use lettre::transport::smtp::authentication::{Credentials, Mechanism};
use lettre::transport::smtp::client::{SmtpConnection, TlsParameters};
use lettre::transport::smtp::extension::ClientId;

use super::address::MailServer;
use super::{Letter, Undelivered};

fn message(server: &MailServer, letter: &Letter) -> Result<Message, lettre::error::Error> {
    let id = |id: &str| format!("<{id}@{}>", server.from.domain());
    // So that no holiday reply comes back.
    let automatic = HeaderValue::new(
        HeaderName::new_from_ascii_str("Auto-Submitted"),
        "auto-generated".into(),
    );
    let mut message = Message::builder()
        .from(server.from.clone().into())
        .subject(&letter.subject)
        .message_id(Some(id(&letter.id)))
        .raw_header(automatic)
        .raw_header(HeaderValue::new(
            HeaderName::new_from_ascii_str("MIME-Version"),
            "1.0".into(),
        ))
        .header(ContentType::TEXT_PLAIN);
    for to in &server.to {
        message = message.to(to.clone().into());
    }
    if let Some(first) = &letter.follows {
        message = message.in_reply_to(id(first)).references(id(first));
    }
    message.body(letter.body.clone())
}

/// With the server's own words, but for the password, should it quote that.
fn explain(server: &MailServer, error: &Error) -> Undelivered {
    if let Some(error) = error.source().and_then(|it| it.downcast_ref()) {
        return Undelivered::of_connection(error);
    }
    let mut words = error.source().map(ToString::to_string).unwrap_or_default();
    if let Some((_, password)) = &server.login {
        words = words.replace(password, "…");
    }
    let words: String = words
        .replace(char::is_control, " ")
        .chars()
        .take(200)
        .collect();
    let words = words.trim_end_matches(['.', ' ']);
    Undelivered(match error.status() {
        Some(code) if error.is_transient() => {
            format!("The server answered {code} {words}. It may be busy.")
        }
        Some(code) => format!(
            "The server answered {code} {words}. Check the sender, the recipients and the login."
        ),
        None if error.is_response() => {
            "No mail server answered. Check the port, and whether it takes smtps://.".into()
        }
        None => format!("The mail could not be sent: {words}. Check the server and the port."),
    })
}

fn tls(server: &MailServer) -> Result<TlsParameters, Error> {
    TlsParameters::new_rustls(server.host.clone())
}

fn dial(server: &MailServer, patience: Duration) -> Result<SmtpConnection, Undelivered> {
    let explain = |error| explain(server, &error);
    let tls = server
        .starts_encrypted()
        .then(|| tls(server))
        .transpose()
        .map_err(explain)?;
    let address = (server.host.as_str(), server.port);
    SmtpConnection::connect(
        address,
        Some(patience),
        &ClientId::default(),
        tls.as_ref(),
        None,
    )
    .map_err(explain)
}

fn log_in(server: &MailServer, connection: &mut SmtpConnection) -> Result<(), Undelivered> {
    let Some((user, password)) = server.login.clone() else {
        return Ok(());
    };
    if !connection.is_encrypted() && !server.may_go_in_clear() {
        return Err(Undelivered(
            "The server offers no encryption, so the password was not sent. Use port 587, or smtps:// and port 465.".into(),
        ));
    }
    let answer = connection.auth(
        &[Mechanism::Plain, Mechanism::Login],
        &Credentials::new(user, password),
    );
    // A refusal may quote the login in a form that cannot be told from other words.
    answer.map(drop).map_err(|error| match error.status() {
        Some(code) => Undelivered(format!(
            "The server refused the login with {code}. Check the user and the password."
        )),
        None if error.is_client() => Undelivered(
            "The server takes no password here. Leave the login out, or use another port.".into(),
        ),
        None => explain(server, &error),
    })
}

fn hand_over(
    server: &MailServer,
    mut connection: SmtpConnection,
    message: &Message,
) -> Result<(), Undelivered> {
    log_in(server, &mut connection)?;
    let sent = connection.send(message.envelope(), &message.formatted());
    sent.map_err(|error| explain(server, &error))?;
    // The mail has been taken, whatever becomes of the goodbye.
    let _ = connection.set_timeout(Some(Duration::from_secs(1)));
    let _ = connection.quit();
    Ok(())
}

/// Encrypted wherever the server allows it.
pub(super) fn send(
    server: &MailServer,
    letter: &Letter,
    patience: Duration,
) -> Result<(), Undelivered> {
    let message = message(server, letter).map_err(|error| {
        Undelivered(format!(
            "The mail could not be made: {error}. Check its addresses."
        ))
    })?;
    let mut connection = dial(server, patience)?;
    if connection.can_starttls()
        && let Err(error) =
            tls(server).and_then(|tls| connection.starttls(&tls, &ClientId::default()))
    {
        drop(connection);
        let first = explain(server, &error);
        if !server.may_go_in_clear() {
            return Err(first);
        }
        // A relay in the building often has a certificate of its own making.
        let second = dial(server, patience).and_then(|it| hand_over(server, it, &message));
        return second
            .map_err(|second| Undelivered(format!("{first} Without encryption: {second}")));
    }
    hand_over(server, connection, &message)
}
