//! Remote access, from its switch to a revoked phone.

use super::driver::Driver;
use crate::app::{AccessForm, Dialog};
use crate::serve::client::Client;

fn form(window: &Driver) -> &AccessForm {
    match &window.app().workspace.feedback.dialogs.shown {
        Some(Dialog::Access(form)) => form,
        _ => panic!("the dialog is not open"),
    }
}

fn address_and_code(window: &mut Driver) -> (String, String) {
    window.wait("a QR code", |it| form(it).url().is_some());
    window.frames();
    window.node("QR code");
    let url = form(window).url().unwrap();
    let (address, code) = url
        .strip_prefix("http://")
        .unwrap()
        .split_once("/#code=")
        .unwrap();
    (address.into(), code.into())
}

#[test]
fn a_phone_is_paired_in_the_chosen_role_listed_and_revoked() {
    let mut window = Driver::demo();
    window.menu("File", "Remote access…");
    assert!(window.shows("plain HTTP"));
    assert!(window.app().workspace.ownership.addresses().is_empty());
    window.enter("Address and port", "rack");
    assert!(window.shows("Give an address of this computer"));
    window.enter("Address and port", "127.0.0.1:0");
    let (address, for_operator) = address_and_code(&mut window);
    window.click("Pair as Viewer");
    let (_, for_viewer) = address_and_code(&mut window);

    let pair = |code: &str| {
        let body = format!(r#"{{"code": "{code}", "name": "Guard's phone"}}"#);
        let mut client = Client::connect(&address, None).unwrap();
        client.send("POST /api/v1/pair", &body).unwrap()
    };
    assert_eq!(pair(&for_operator).status, 401);
    let paired: serde_json::Value = serde_json::from_str(&pair(&for_viewer).body).unwrap();
    assert_eq!(paired["role"], "view");
    let mut phone = Client::connect(&address, paired["token"].as_str()).unwrap();
    let site = phone.send("GET /api/v1/site", "").unwrap();
    assert!(site.body.contains(r#""is_simulated":true"#), "{site:?}");
    window.wait("the phone's use", |it| it.shows("Viewer · last used"));
    assert!(window.shows("The phone is paired."));

    window.click("Revoke Guard's phone");
    assert!(!window.shows("Guard's phone"));
    assert_eq!(phone.send("GET /api/v1/site", "").unwrap().status, 401);
    window.click("Let phones and other systems connect");
    assert!(window.app().workspace.ownership.addresses().is_empty());
    assert!(phone.send("GET /api/v1/site", "").is_err());
}
