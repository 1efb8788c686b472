//! docs/cli.md, and the commands in docs/lemmas.md, tell the truth.

use cl_testkit::fits;
use serde_json::Value;

use crate::support::*;

fn manual() -> String {
    std::fs::read_to_string(checkout().join("docs/cli.md")).unwrap()
}

#[test]
fn each_command_prints_what_the_manual_shows() {
    let lemmas = std::fs::read_to_string(checkout().join("docs/lemmas.md")).unwrap();
    let (manual, scratch) = (manual() + &lemmas, Scratch::new());
    std::os::unix::fs::symlink(checkout().join("corpus"), scratch.path("corpus")).unwrap();
    let blocks = manual.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let printed = shell(&format!("cd '{}'; exec 2>&1; {command}", scratch.path(""))).stdout;
        assert!(fits(shown.trim_end(), printed.trim_end()), "$ {command}\n{printed}");
    }
}

#[test]
fn every_option_and_every_json_field_is_described() {
    let manual = manual();
    for command in ["check", "export", "simulate"] {
        let help = cl_verify(&[command, "--help"]).stdout;
        for option in help.split_whitespace().filter(|w| w.starts_with("--") && *w != "--help") {
            assert_holds(&manual, &format!("`{option}"));
        }
    }
    let documents = [crate::json::full_document(), crate::json::document_with_data()];
    let mut pending = Vec::from_iter(&documents);
    while let Some(value) = pending.pop() {
        match value {
            Value::Array(items) => pending.extend(items),
            Value::Object(fields) => {
                fields.keys().for_each(|name| assert_holds(&manual, &format!("`{name}`")));
                // The keys of these are the spec's own names.
                let is_data = |name: &str| name.ends_with("_vars") || name == "values";
                pending
                    .extend(fields.iter().filter(|field| !is_data(field.0)).map(|field| field.1));
            }
            _ => {}
        }
    }
}
