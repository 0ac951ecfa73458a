//! Files and ports among several users. Only root can set these up, so they run only when asked for.

use std::fs::{self, Permissions};
use std::io::{BufRead as _, BufReader};
use std::os::unix::fs::{MetadataExt as _, PermissionsExt as _, chown};
use std::process::{Command, Stdio};

use crate::peer::Wire;
use crate::program::{Process, Run, Site};

const US: u32 = 60001;
const COLLEAGUE: u32 = 60002;
const TEAM: u32 = 60003;
const REPORT: &str = "report wall.ron --out report.csv --offline";

/// A folder that all may write, with a project, an old report, and a program that all may run.
fn shared_site(owner: u32, group: u32, mode: u32) -> Site {
    let site = Site::new();
    fs::set_permissions(site.path(""), Permissions::from_mode(0o777)).unwrap();
    // Copied by another process, since a file that ours has open for writing cannot be run.
    let mut copy = Command::new("install");
    copy.arg(env!("CARGO_BIN_EXE_wallwright-cli"))
        .arg(site.path("cli"));
    assert!(copy.status().unwrap().success());
    site.ok("new wall.ron --via demo --model sirius --size 2x1");
    fs::set_permissions(site.path("wall.ron"), Permissions::from_mode(0o644)).unwrap();
    site.write("report.csv", "old ".repeat(5000));
    chown(site.path("report.csv"), Some(owner), Some(group)).unwrap();
    fs::set_permissions(site.path("report.csv"), Permissions::from_mode(mode)).unwrap();
    site
}

/// The program as a plain user who is in the team.
fn as_us(site: &Site, line: &str) -> Command {
    let mut command = Command::new("setpriv");
    command
        .args([
            format!("--reuid={US}"),
            format!("--regid={US}"),
            format!("--groups={TEAM}"),
        ])
        .arg(site.path("cli"))
        .args(line.split(' '))
        .current_dir(site.path(""))
        .env("WALLWRIGHT_CONFIG_DIR", site.path(""));
    command
}

fn run_as_us(site: &Site, line: &str) -> Run {
    Run::of(line, as_us(site, line).output().unwrap())
}

/// The owner, group and permissions of the report, which must have been replaced whole.
fn saved(site: &Site) -> (u32, u32, u32) {
    let text = site.read("report.csv");
    assert!(text.contains("sirius") && !text.contains("old old"));
    assert_eq!(fs::read_dir(site.path("")).unwrap().count(), 3);
    let file = fs::metadata(site.path("report.csv")).unwrap();
    (file.uid(), file.gid(), file.mode() & 0o7777)
}

#[test]
#[ignore = "needs root"]
fn a_colleagues_file_that_we_may_not_write_is_not_replaced() {
    let site = shared_site(COLLEAGUE, TEAM, 0o644);
    run_as_us(&site, REPORT)
        .exits(2)
        .says("someone else's")
        .says("unchanged");
    assert_eq!(site.read("report.csv"), "old ".repeat(5000));
}

#[test]
#[ignore = "needs root"]
fn a_file_keeps_its_group_and_permissions_and_its_owner_where_it_can() {
    let site = shared_site(COLLEAGUE, TEAM, 0o660);
    site.ok(REPORT);
    assert_eq!(saved(&site), (COLLEAGUE, TEAM, 0o660));
    run_as_us(&site, REPORT).exits(0);
    assert_eq!(saved(&site), (US, TEAM, 0o660));

    let site = shared_site(US, COLLEAGUE, 0o640);
    run_as_us(&site, REPORT).exits(0);
    assert_eq!(saved(&site), (US, COLLEAGUE, 0o640));
}

#[test]
#[ignore = "needs root"]
fn a_file_keeps_its_access_list() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    const NAME: &str = "system.posix_acl_access";
    // Version 2, then a tag, rights and an ID each for the owner, user 60001, group, mask and others.
    let list = crate::peer::hex(
        "02 00 00 00  01 00 06 00 FF FF FF FF  02 00 06 00 61 EA 00 00  04 00 04 00 FF FF FF FF \
         10 00 06 00 FF FF FF FF  20 00 00 00 FF FF FF FF",
    );
    let site = shared_site(COLLEAGUE, TEAM, 0o640);
    setxattr(site.path("report.csv"), NAME, &list, XattrFlags::empty()).unwrap();
    site.ok(REPORT);
    let mut kept = [0; 64];
    let length = getxattr(site.path("report.csv"), NAME, &mut kept).unwrap();
    assert_eq!(kept[..length], list);
}

#[test]
#[ignore = "needs root"]
fn not_even_a_killed_command_leaves_a_pseudo_terminal_locked() {
    let site = shared_site(US, US, 0o644);
    let chain = site.simulate(Wire::Pty, "--model sirius --id 1");
    chown(&chain.link, Some(US), None).unwrap();
    let get = format!("get --via {} --model sirius input --id", chain.link);
    let mut waiting = as_us(&site, &format!("{get} 2 --timeout-ms 60000 -v"));
    let mut waiting = Process(waiting.stderr(Stdio::piped()).spawn().unwrap());
    let mut traffic = BufReader::new(waiting.0.stderr.take().unwrap()).lines();
    traffic.next().unwrap().unwrap();
    run_as_us(&site, &format!("{get} 1"))
        .exits(1)
        .says("in use");
    drop(waiting);
    run_as_us(&site, &format!("{get} 1")).exits(0);
}
