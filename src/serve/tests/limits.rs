use super::{NOTHING, Served, order};

#[test]
fn guesses_are_cut_off_and_a_good_token_still_passes() {
    let served = Served::start();
    let guessers: Vec<_> = (0..100)
        .map(|it| served.client(Some(&it.to_string())))
        .collect();
    let statuses: Vec<u16> = std::thread::scope(|scope| {
        let guess = |mut client: crate::serve::client::Client| {
            scope.spawn(move || client.send("GET /api/v1/site", "").unwrap().status)
        };
        let answers: Vec<_> = guessers.into_iter().map(guess).collect();
        assert_eq!(served.site()["name"], "Museum");
        answers.into_iter().map(|it| it.join().unwrap()).collect()
    });
    assert!(statuses.contains(&401) && statuses.contains(&429));
    assert!(statuses.iter().all(|it| [401, 429].contains(it)));
    assert_eq!(served.site()["name"], "Museum");
}

#[test]
fn a_flood_of_orders_is_refused_and_leaves_looking_and_other_tokens_alone() {
    let served = Served::start();
    let mut client = served.operator();
    let mut statuses = (0..20_000).map(|_| order(&mut client, "Cellar/resume", ""));
    assert!(statuses.position(|it| it == 429).unwrap() >= 100);
    assert_eq!(client.send("GET /api/v1/site", "").unwrap().status, 200);
    let role = crate::store::access::AccessRole::Operate;
    let other = crate::serve::access::add(&served.logbook, "Other", role).unwrap();
    assert_eq!(
        order(&mut served.client(Some(&other)), "Cellar/resume", ""),
        404
    );
}

#[test]
fn huge_headers_are_refused() {
    let served = Served::start();
    let mut client = served.operator();
    client.add_header(&format!("Filler: {}", "x".repeat(20_000)));
    assert_eq!(client.send("GET /api/v1/site", "").unwrap().status, 431);
}

#[test]
fn an_order_that_its_owner_is_too_busy_for_is_refused_and_never_done() {
    let served = Served::start();
    let (release, released) = std::sync::mpsc::channel::<()>();
    let (stalled, has_stalled) = std::sync::mpsc::channel();
    let stall = Box::new(move |_: &mut crate::site::Site| {
        stalled.send(()).unwrap();
        let _ = released.recv_timeout(super::LONG);
    });
    served.signals.send(super::Signal::Do(stall)).unwrap();
    has_stalled.recv_timeout(super::LONG).unwrap();
    assert_eq!(served.post("Lobby/power", r#"{"on": false}"#), 409);
    drop(release);
    served.on_site(|_| ());
    assert_eq!(served.written(), NOTHING);
}
