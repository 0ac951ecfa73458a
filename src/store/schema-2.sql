-- Times are nanoseconds since 1970, unless said otherwise. `project` is a number from `projects`.

CREATE TABLE projects (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    file TEXT NOT NULL UNIQUE,
    -- JSON, for the next program in charge.
    notes TEXT,
    -- When a program was first in charge, and when one was last known to be.
    watched_from INTEGER,
    watched_until INTEGER
) STRICT;

-- Which project last used each endpoint.
CREATE TABLE lines (
    via TEXT PRIMARY KEY,
    project INTEGER NOT NULL
) STRICT;

CREATE TABLE settings (
    project INTEGER NOT NULL,
    key TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (project, key)
) STRICT;

-- The last of each subject. `number` gives their order, since a clock may go back.
CREATE TABLE instructions (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    project INTEGER NOT NULL,
    subject TEXT NOT NULL,
    author INTEGER NOT NULL,
    time INTEGER NOT NULL,
    -- JSON.
    instruction TEXT NOT NULL,
    is_done INTEGER NOT NULL,
    held_until INTEGER,
    UNIQUE (project, subject)
) STRICT;

CREATE TABLE history (
    number INTEGER PRIMARY KEY,
    project INTEGER NOT NULL,
    began INTEGER NOT NULL,
    ended INTEGER,
    wall TEXT,
    kind TEXT NOT NULL,
    -- JSON: [[link, [id, ...]], ...].
    displays TEXT NOT NULL,
    text TEXT NOT NULL,
    -- Of an order.
    subject TEXT,
    incident INTEGER,
    is_told INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX history_by_end ON history (project, ended);
CREATE UNIQUE INDEX history_by_incident ON history (project, incident) WHERE incident IS NOT NULL;

CREATE TABLE displays (
    number INTEGER PRIMARY KEY,
    project INTEGER NOT NULL,
    link TEXT NOT NULL,
    id INTEGER NOT NULL,
    UNIQUE (project, link, id)
) STRICT;

-- `span` and `began` are in seconds. `tallies` has 8 bytes for each display, low byte first: its
-- number (4), its highest temperature in tenths of a degree or -32768 (2), how many samples found
-- it on (1), and how many found it off (1).
CREATE TABLE samples (
    project INTEGER NOT NULL,
    span INTEGER NOT NULL,
    began INTEGER NOT NULL,
    tallies BLOB NOT NULL,
    PRIMARY KEY (project, span, began)
) STRICT;

CREATE TABLE alert_addresses (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    project INTEGER NOT NULL,
    url TEXT NOT NULL,
    -- Why the last try failed.
    problem TEXT,
    UNIQUE (project, url)
) STRICT;

-- Who has been given the beginning of an incident that lasts, and so is to get its end.
CREATE TABLE alerted (
    incident INTEGER NOT NULL,
    address INTEGER NOT NULL,
    PRIMARY KEY (incident, address)
) STRICT;

CREATE TABLE outbox (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    address INTEGER NOT NULL,
    incident INTEGER NOT NULL,
    is_end INTEGER NOT NULL,
    -- JSON: the incident's row as it was then.
    entry TEXT NOT NULL
) STRICT;
CREATE INDEX outbox_by_address ON outbox (address);

-- Who may use the site over the network. `token` and `code` are SHA-256 hashes.
CREATE TABLE devices (
    number INTEGER PRIMARY KEY,
    project INTEGER NOT NULL,
    name TEXT NOT NULL,
    may_operate INTEGER NOT NULL,
    token BLOB NOT NULL UNIQUE,
    last_used INTEGER
) STRICT;

CREATE TABLE pairing_codes (
    project INTEGER NOT NULL,
    code BLOB PRIMARY KEY,
    may_operate INTEGER NOT NULL,
    made INTEGER NOT NULL
) STRICT;
