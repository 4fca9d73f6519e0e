//! `stress`, with BaseX.

use crate::support::{Folder, XINDEP, plain, run, tool};

#[test]
fn a_flawed_axis_rule_is_refuted_and_the_saved_files_show_it() {
    let Some(_) = tool(&["basex"]) else { return };
    let folder = Folder::with(&[]);
    let xindep = |arguments: &str| {
        run(plain(XINDEP).args(arguments.split(' ')).current_dir(folder.path("")))
    };
    xindep("rules export rules axes.rs").with_status(0);
    let sound = std::fs::read_to_string(folder.path("rules/axes.rs")).unwrap();
    let flawed = sound.replace(
        "parent_step(expr, context), parent_step(expr, expr) <--",
        "parent_step(expr, context) <--",
    );
    assert_ne!(flawed, sound, "(AXIS-ANCESTOR) has changed");
    folder.write("rules/axes.rs", flawed);

    let report = xindep("stress --rules rules --save found --format json").with_status(1).json();
    let wrong = &report["wrong"][0];
    assert_eq!(wrong["built_in"], false);
    assert_ne!(wrong["witness"]["before"], wrong["witness"]["after"]);
    assert!(format!("{}{}", wrong["query"], wrong["update"]).contains("ancestor::"), "{wrong}");

    let saved = format!("found/seed-{}-1", wrong["seed"]);
    let schemas = ["dtd", "xsd", "rng"].map(|extension| format!("{saved}/schema.{extension}"));
    let schema = schemas.iter().find(|file| folder.path(file).exists());
    let schema = schema.map(|file| format!(" --schema {file}")).unwrap_or_default();
    let options = wrong["options"].as_str().unwrap();
    let check =
        format!("check --query {saved}/query.xq --update {saved}/update.xq {options}{schema}");
    xindep(&check).with_status(1);
    xindep(&format!("{check} --rules rules")).with_status(0);
}

#[test]
fn stress_says_what_is_missing() {
    let stress = |arguments: &str| run(plain(XINDEP).arg("stress").args(arguments.split(' ')));
    stress("--basex /no/such/basex").with_status(2).remarks("/no/such/basex");
    stress("--rules /no/such/rules").with_status(2).remarks("/no/such/rules");
    stress("--rounds 0").with_status(2).remarks("--rounds");
}
