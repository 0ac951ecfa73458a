//! Standard names give settings their roles, in the files of every release.

use crate::model::{Catalog, Role, Value, file};
use crate::protocol::SetId;

/// Frozen: every later release must load it whole.
const VERSION_1: &str = include_str!("../../../tests/samples/model-v1.ron");

#[test]
fn a_released_model_file_loads_whole_and_its_names_give_the_roles() {
    let model = file::parse(VERSION_1).unwrap();
    let roles: Vec<_> = model.settings.iter().map(|setting| setting.role).collect();
    assert_eq!(
        roles,
        [
            Some(Role::Power),
            Some(Role::Input),
            Some(Role::Volume),
            // Its mute is no switch and its dimming no number, so the program must not act on them.
            None,
            None,
            Some(Role::Temperature),
            Some(Role::Clock),
            None,
            Some(Role::XMax),
            Some(Role::YMax),
            Some(Role::Sequence),
            Some(Role::XGap),
            Some(Role::YGap)
        ]
    );
    let keys: Vec<_> = model.keys.iter().map(|key| key.role).collect();
    assert_eq!(keys, [Some(Role::Power), None, None]);
    assert_eq!((model.actions.len(), model.identify.len()), (2, 2));
    let volume = model.role(Role::Volume).unwrap();
    let frames = volume.write_frames(SetId::FIRST.into(), &Value::whole(50));
    assert_eq!(frames[0].wire_bytes(false), b"\x0F001VOLW0500\x0D");
}

#[test]
fn every_built_in_setting_with_a_standard_name_has_its_role() {
    for model in Catalog::load(None).models {
        for setting in &model.settings {
            assert_eq!(
                setting.role,
                Role::named(&setting.name),
                "{} of {}",
                setting.name,
                model.name
            );
        }
    }
}
