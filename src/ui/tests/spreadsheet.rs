//! The CSV report's separator.

use super::driver::Driver;

#[test]
fn the_choice_of_semicolons_is_remembered_and_reaches_the_report() {
    let ask = |window: &mut Driver| {
        window.click("Design a wall offline");
        window.enter("Port", "COM3");
        window.menu("File", "Report as CSV…");
        // The primary answer stands furthest right.
        window.node("With semicolons…").rect().left() > window.node("With commas…").rect().left()
    };
    let mut window = Driver::start();
    assert!(!ask(&mut window));
    window.click("With semicolons…");
    let mut window = window.crash_and_restart();
    assert!(ask(&mut window));
    window.click("With semicolons…");
    let path = window.path("report.csv");
    window.enter("Path", path.to_str().unwrap());
    window.wait("the report", |_| path.exists());
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.starts_with("\u{FEFF}project;date;link;"), "{text}");
}
