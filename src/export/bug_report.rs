//! The text files that go with a bug report: a traffic log, and the result of a display test.

use std::env::consts::{ARCH, OS};

use jiff::civil::Time;

use crate::bus::Traffic;
use crate::jobs::examine::{Finding, Read};
use crate::link::Config;
use crate::protocol::hex;

pub(crate) fn traffic_line(time: Time, link: &str, traffic: &Traffic) -> String {
    format!(
        "{time:.3} {link} {:4} {:17}  {}",
        traffic.direction().label(),
        hex::format(&traffic.bytes),
        traffic.meaning()
    )
}

fn link_line(link: &Config) -> String {
    let adapter = link.adapter.as_ref();
    let adapter = adapter.map(|it| format!(", USB adapter {:04x}:{:04x}", it.vendor, it.product));
    format!(
        "Link     {}: {}, {} baud, time-out {} ms, pause {} ms{}\n",
        link.title_and_endpoint(),
        link.model.name,
        link.baud,
        link.timeout.as_millis(),
        link.pause.as_millis(),
        adapter.unwrap_or_default()
    )
}

fn head(title: &str, links: &[Config]) -> String {
    let links: String = links.iter().map(link_line).collect();
    format!(
        "Wallwright {title}\n\nVersion  {}\nSystem   {OS} {ARCH}\nSaved    {}\n{links}",
        env!("CARGO_PKG_VERSION"),
        jiff::ZonedDateTime::now().strftime("%Y-%m-%d %H:%M:%S %:z"),
    )
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let lines: Vec<String> = lines.into_iter().collect();
    if lines.is_empty() {
        return String::new();
    }
    format!("\n{title}\n\n{}\n", lines.join("\n"))
}

pub(crate) fn traffic_log(links: &[Config], traffic: Vec<String>) -> String {
    head("traffic log", links) + &section("Traffic", traffic)
}

/// `link` is as it was set when the test began.
pub(crate) fn display_test(
    link: &Config,
    findings: &[Finding],
    reads: &[Read],
    traffic: Vec<String>,
) -> String {
    let row = |read: &Read| {
        let [name, value, fate, delay] = read.cells();
        let row = format!("{name:24} {value:14} {fate:10} {delay}");
        row.trim_end().to_owned()
    };
    [
        head("display test", std::slice::from_ref(link)),
        section("Findings", findings.iter().flat_map(Finding::lines)),
        section("Reads", reads.iter().map(row)),
        section("Traffic", traffic),
    ]
    .concat()
}
