//! Assign IDs, when the cable has not been moved.

use super::harness::{Harness, id};
use crate::app::Command;
use crate::app::activity::Assign;

#[test]
fn the_panel_that_was_just_numbered_is_renumbered_only_on_request() {
    let file = "(version: 1, wall: (columns: 3, rows: 1), links: [(via: A, displays: [])])";
    for model in ["multivision", "sirius"] {
        let mut harness = Harness::open(model, file);
        for display in &mut harness.walls[0].borrow_mut().chain.displays {
            display.id = id(1);
        }
        harness.send(Command::AssignIds);
        // Each panel has ID 1 from the factory, and the first keeps it.
        for (panel, steps, ids) in [
            (0, &[Assign::Write, Assign::Next][..], [1, 1, 1]),
            (0, &[Assign::Write, Assign::Write], [1, 1, 1]),
            (1, &[Assign::Write], [1, 1, 1]),
            (1, &[Assign::WriteAnyway, Assign::Next], [1, 2, 1]),
            (1, &[Assign::WriteAnyway, Assign::Write], [1, 2, 1]),
            (2, &[Assign::Write], [1, 2, 3]),
        ] {
            harness.walls[0].borrow_mut().chain.reach = panel..panel + 1;
            for step in steps {
                harness.run(step.clone());
            }
            let rig = harness.walls[0].borrow();
            let held: Vec<u8> = rig.chain.displays.iter().map(|it| it.id.get()).collect();
            assert_eq!(held, ids, "{model}, panel {panel}");
        }
    }
}
