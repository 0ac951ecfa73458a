//! The CSV report's separator.

use super::driver::Driver;

#[test]
fn the_choice_of_semicolons_is_remembered_and_reaches_the_report() {
    let mut window = Driver::start();
    window.menu("File", "CSV with semicolons");
    let mut window = window.crash_and_restart();
    window.click("Design a wall offline");
    window.enter("Port", "COM3");
    let path = window.path("report.csv");
    window.menu("File", "Report as CSV…");
    window.enter("Path", path.to_str().unwrap());
    window.wait("the report", |_| path.exists());
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.starts_with("\u{FEFF}project;date;link;"), "{text}");
}
