//! Who may use a site over the network: making tokens and pairing codes, and knowing them again.
//!
//! Only their hashes are stored. They are random and long, so a fast hash will do.

use jiff::{SignedDuration, Timestamp};
use subtle::ConstantTimeEq as _;

use crate::project::same_name;
use crate::store::access::{AccessList, AccessRole, Code, Device, Hash};
use crate::store::{Logbook, StoreError};

pub(crate) const CODE_MINUTES: i64 = 10;
const LONGEST_NAME: usize = 60;
/// Without I, L, O and U, since a code may have to be typed. Each letter holds 5 bits.
const LETTERS: &[u8; 32] = b"0123456789ABCDEFGHJKMNPQRSTVWXYZ";

#[derive(Debug, thiserror::Error)]
pub(crate) enum AccessError {
    #[error("A name takes 1 to {LONGEST_NAME} letters, on one line.")]
    BadName,
    #[error("\"{0}\" has access already. Choose another name, or revoke that one first.")]
    Taken(String),
    #[error("Nothing called \"{0}\" has access. `access FILE list` shows what has.")]
    NoSuchDevice(String),
    #[error(
        "This code is wrong, used or over {CODE_MINUTES} minutes old. Make a new one at the computer."
    )]
    BadCode,
    #[error("{0}.")]
    Store(#[from] StoreError),
    #[error("This user has no data folder. Name one in WALLWRIGHT_CONFIG_DIR.")]
    NoFolder,
    #[error("The system gave no random numbers. Try again.")]
    NoRandomness,
}

pub(super) fn hash(secret: &[u8]) -> Hash {
    let mut hash = Hash::default();
    hash.copy_from_slice(ring::digest::digest(&ring::digest::SHA256, secret).as_ref());
    hash
}

fn random_letters<const COUNT: usize>() -> Result<String, AccessError> {
    let mut bytes = [0; COUNT];
    getrandom::fill(&mut bytes).map_err(|_| AccessError::NoRandomness)?;
    let letter = |byte: u8| char::from(LETTERS[usize::from(byte) % LETTERS.len()]);
    Ok(bytes.into_iter().map(letter).collect())
}

fn new_token() -> Result<String, AccessError> {
    Ok(random_letters::<48>()?.to_lowercase())
}

fn hash_of_code(typed: &str) -> Hash {
    let meant = |letter: char| match letter.to_ascii_uppercase() {
        ' ' | '-' => None,
        'O' => Some('0'),
        'I' | 'L' => Some('1'),
        other => Some(other),
    };
    hash(
        typed
            .chars()
            .filter_map(meant)
            .collect::<String>()
            .as_bytes(),
    )
}

fn checked_name(typed: &str) -> Result<&str, AccessError> {
    let name = typed.trim();
    let fits = (1..=LONGEST_NAME).contains(&name.chars().count());
    let is_good = fits && !name.contains(char::is_control);
    is_good.then_some(name).ok_or(AccessError::BadName)
}

/// Looks at every item, so that the time tells nothing of where or how well one matched.
fn matching<'a, T>(items: &'a [T], hash: &Hash, of: impl Fn(&T) -> &Hash) -> Option<&'a T> {
    items.iter().fold(None, |found, item| {
        let is_same = bool::from(of(item)[..].ct_eq(&hash[..]));
        is_same.then_some(item).or(found)
    })
}

pub(super) fn holder_of<'a>(devices: &'a [Device], token: &Hash) -> Option<&'a Device> {
    matching(devices, token, |device| &device.token)
}

/// In the order that they were added.
pub(crate) fn devices(logbook: &Logbook) -> Result<Vec<Device>, AccessError> {
    Ok(logbook.devices()?)
}

pub(crate) fn last_use(device: &Device, zone: &jiff::tz::TimeZone) -> String {
    let used = |time| {
        format!(
            "last used {}",
            zone.to_datetime(time).strftime("%Y-%m-%d %H:%M")
        )
    };
    device.last_used.map_or_else(|| "never used".into(), used)
}

/// Gives the token, which cannot be had again.
pub(crate) fn add(logbook: &Logbook, name: &str, role: AccessRole) -> Result<String, AccessError> {
    let name = checked_name(name)?;
    let token = new_token()?;
    let added = logbook.change_access(|list| {
        if let Some(old) = list.devices()?.iter().find(|it| same_name(&it.name, name)) {
            return Ok(Err(AccessError::Taken(old.name.clone())));
        }
        list.add(name, role, &hash(token.as_bytes())).map(Ok)
    });
    added?.map(|()| token)
}

pub(crate) fn revoke(logbook: &Logbook, name: &str) -> Result<(), AccessError> {
    let revoked = logbook.change_access(|list| {
        match list.devices()?.iter().find(|it| same_name(&it.name, name)) {
            Some(device) => list.remove(&device.token).map(Ok),
            None => Ok(Err(AccessError::NoSuchDevice(name.into()))),
        }
    });
    revoked?
}

/// A code that pairs one device.
pub(crate) fn new_code(
    logbook: &Logbook,
    role: AccessRole,
    now: Timestamp,
) -> Result<String, AccessError> {
    let code = random_letters::<12>()?;
    logbook.change_access(|list| {
        remove_expired(list, now)?;
        list.add_code(&Code {
            hash: hash_of_code(&code),
            role,
            made: now,
        })
    })?;
    Ok(code)
}

fn remove_expired(list: &AccessList, now: Timestamp) -> rusqlite::Result<()> {
    let mut expired = list.codes()?.into_iter().filter(|it| !is_fresh(it, now));
    expired.try_for_each(|it| list.remove_code(&it.hash))
}

/// Either way, so that a clock that is put back gives a code no long life.
fn is_fresh(code: &Code, now: Timestamp) -> bool {
    now.duration_since(code.made).abs() < SignedDuration::from_mins(CODE_MINUTES)
}

/// Makes a code worthless before its time.
pub(crate) fn withdraw_code(logbook: &Logbook, code: &str) {
    // If that fails, it still expires.
    let _ = logbook.change_access(|list| list.remove_code(&hash_of_code(code)));
}

fn usable<'a>(codes: &'a [Code], typed: &str, now: Timestamp) -> Option<&'a Code> {
    matching(codes, &hash_of_code(typed), |code| &code.hash).filter(|it| is_fresh(it, now))
}

pub(crate) fn is_code_usable(logbook: &Logbook, code: &str, now: Timestamp) -> bool {
    let codes = logbook.pairing_codes();
    codes.is_ok_and(|codes| usable(&codes, code, now).is_some())
}

#[derive(Debug, serde::Serialize)]
pub(crate) struct Paired {
    pub(crate) token: String,
    pub(crate) name: String,
    pub(crate) role: AccessRole,
}

/// Uses up a code. Phones are apt to have one name, so a name that is taken gets a number.
pub(crate) fn pair(
    logbook: &Logbook,
    code: &str,
    name: &str,
    now: Timestamp,
) -> Result<Paired, AccessError> {
    let wanted = checked_name(name)?;
    let token = new_token()?;
    let paired = logbook.change_access(|list| {
        let codes = list.codes()?;
        let Some(code) = usable(&codes, code, now) else {
            return Ok(Err(AccessError::BadCode));
        };
        let devices = list.devices()?;
        let mut name = wanted.to_owned();
        let mut number = 1;
        while devices.iter().any(|it| same_name(&it.name, &name)) {
            number += 1;
            name = format!("{wanted} {number}");
        }
        let role = code.role;
        list.remove_code(&code.hash)?;
        list.add(&name, role, &hash(token.as_bytes()))?;
        Ok(Ok(Paired { token, name, role }))
    });
    paired?
}
