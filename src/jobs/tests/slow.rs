//! Displays that answer only after the time-out.

use super::*;
use crate::bus::Remark;

fn raised(rig: &Rig) -> Vec<Duration> {
    rig.told(|news| match news {
        News::Remark(Remark::Slow { timeout, .. }) => Some(*timeout),
        _ => None,
    })
}

#[test]
fn a_slow_display_is_called_slow_once_and_then_asked_once() {
    for name in FAMILIES {
        for (delay, whom) in [
            (600, "1-2"),
            (700, "1-2"),
            (700, "2"),
            (1080, "1-2"),
            (1400, "1-2"),
        ] {
            let case = format!("{name}, {whom} at {delay} ms");
            let mut rig = Rig::new(name, "1-2", &[&format!("slow={delay}@{whom}")]);
            rig.assert_all_is_right(&case);
            // Two questions go out more than once before it is known.
            assert!(rig.sent.len() <= 14, "{case}: {}", rig.sent.len());
            rig.sent.clear();
            rig.assert_all_is_right(&case);
            assert_eq!(rig.sent.len(), 10, "{case}");
            let told = raised(&rig);
            let fitting = ms(delay * 7 / 5)..ms(delay * 2);
            assert!(
                matches!(told[..], [it] if fitting.contains(&it)),
                "{case}: {told:?}"
            );
        }
    }
}

#[test]
fn a_late_reply_a_loss_or_a_double_makes_no_display_slow() {
    let faults: [&[&str]; 5] = [
        &["late=750@2"],
        &["late=1050@2"],
        &["lose-request@2", "double"],
        &["lose-reply@2", "lose-request@5", "slow=400"],
        &["needs-pause=100"],
    ];
    for name in FAMILIES {
        for faults in faults {
            let mut rig = Rig::new(name, "1-2", faults);
            rig.assert_all_is_right("an accident");
            assert_eq!(raised(&rig), [], "{name} {faults:?}");
        }
    }
}
