//! What a scene asks of each display, and how edits keep scenes valid.

use super::*;

fn targets(project: &Project, name: &str) -> Vec<String> {
    let plan = project
        .first_wall()
        .scene_plan(&project.first_wall().recallable(name).unwrap().to_scene());
    assert_eq!(plan.blocker(), None);
    let line = |step: &Step| {
        format!(
            "{}: {} {}",
            project.describe(step.display),
            step.setting.name,
            step.value
        )
    };
    plan.steps.iter().map(line).collect()
}

#[test]
fn a_level_is_a_share_of_each_displays_matched_dimming() {
    assert_eq!(
        targets(&open(VERSION_2), "EVENING"),
        [
            "Display 1 on Rack: dimming 42",
            "Display 2 on Rack: dimming 50",
            "Display 1 on Link 3: dimming 50",
            "Display 2 on Link 3: dimming 50"
        ]
    );
}

#[test]
fn a_scenes_input_wins_over_its_layouts_and_skips_a_model_that_lacks_it() {
    let project = open(VERSION_2);
    let mut inputs = targets(&project, "morning");
    assert!(inputs.contains(&"Display 2 on Rack: y-position 1".into()));
    inputs.retain(|line| line.contains("input"));
    assert_eq!(
        inputs,
        [
            "Display 1 on Rack: input hdmi",
            "Display 2 on Rack: input hdmi"
        ]
    );
    let problems = project
        .first_wall()
        .scene_plan(&project.walls[0].scenes[0])
        .problems;
    assert_eq!(
        problems[0].text,
        "model-a has no input \"hdmi\", so the scene does not set it there."
    );
}

#[test]
fn a_layout_is_recalled_as_its_batch_and_a_wrong_name_lists_the_right_ones() {
    let project = open(VERSION_2);
    assert_eq!(
        project.first_wall().recallable(" split ").unwrap(),
        Recallable::Layout(&project.walls[0].layouts[1])
    );
    assert_eq!(
        targets(&project, "split").len(),
        project
            .first_wall()
            .plan(&project.walls[0].layouts[1])
            .steps
            .len()
    );
    assert_eq!(
        project
            .first_wall()
            .recallable("Noon")
            .unwrap_err()
            .to_string(),
        "There is no scene or layout \"Noon\". This project has: Morning, Evening, Closed, Full, Split."
    );
}

#[test]
fn names_in_a_scene_are_taken_as_people_type_them() {
    let typed = VERSION_2
        .replace(r#"layout: "Split""#, r#"layout: "SPLIT""#)
        .replace(r#""volume""#, r#""Volume""#);
    assert_eq!(open(&typed).print().unwrap(), VERSION_2);
}

#[test]
fn scenes_follow_a_layout_that_is_renamed_or_removed() {
    let mut project = open(VERSION_2);
    project.first_wall_mut().rename_layout(1, "News".into());
    assert_eq!(project.walls[0].scenes[0].layout.as_deref(), Some("News"));
    project.first_wall_mut().remove_layout(1);
    project.first_wall_mut().remove_layout(0);
    assert_eq!(project.walls[0].scenes[0].layout, None);
    assert_eq!(project.first_wall().layout().name, "Full");
    assert_eq!(
        project.first_wall().free_layout_name("Morning"),
        "Morning 2"
    );
    assert_eq!(project.check(), Ok(()));
}

#[test]
fn what_no_model_takes_any_more_leaves_the_scenes_and_is_told() {
    let mut project = open(VERSION_2);
    assert_eq!(project.remove_link(project.links[2].key), [""; 0]);
    let mut config = project.links[0].config.clone();
    config.model = project.links[1].config.model.clone();
    let losses = project.configure_link(project.links[0].key, config);
    assert_eq!(
        losses,
        [
            "the level of \"Morning\"",
            "input hdmi in \"Morning\"",
            "the level of \"Evening\""
        ]
    );
    assert!(project.links[0].displays[0].matched.is_empty());
    assert_eq!(
        open(&project.print().unwrap()).walls[0].scenes,
        project.walls[0].scenes
    );
}
