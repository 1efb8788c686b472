//! `--json` keeps format 1.

use serde_json::Value;

use crate::support::*;

/// Each field of `stored` is in `now` with the same type, and each array has something like its
/// first item. Null stands for any type.
fn assert_keeps(stored: &Value, now: &Value, path: &str) {
    match stored {
        Value::Null => {}
        Value::Object(fields) => {
            for (name, field) in fields {
                let path = format!("{path}.{name}");
                assert_keeps(
                    field,
                    now.get(name).unwrap_or_else(|| panic!("{path} is gone")),
                    &path,
                );
            }
        }
        Value::Array(items) if !items.is_empty() => assert_keeps(&items[0], &now[0], path),
        _ => assert_eq!(std::mem::discriminant(stored), std::mem::discriminant(now), "{path}"),
    }
}

/// A run that fills every field: an error, a warning, and each verdict.
pub fn full_document() -> Value {
    let scratch = Scratch::new();
    let checks = "rule Unused() <- Chain(); refute stuck: Chain() never deadlock;
        prove one: Chain() never Station@holding(a) * Station@holding(b);";
    let chains = scratch.file("chains.cl", [CHAINS, checks].concat());
    let files = ["check", "--json", "corpus/reject/unknown_state.cl", &chains];
    let mut document = cl_verify(&files).exits(2).json();
    let unknown =
        cl_verify(&[&TOO_WEAK[..], &["--json"]].concat()).exits(3).json()["checks"][0].take();
    document["checks"].as_array_mut().unwrap().push(unknown);
    document
}

#[test]
fn every_field_of_a_stored_report_remains() {
    let stored: Value = serde_json::from_str(include_str!("format-1.json")).unwrap();
    let now = full_document();
    assert_eq!(now["format"], 1);
    assert_keeps(&stored, &now, "");
    for (i, check) in stored["checks"].as_array().unwrap().iter().enumerate() {
        assert_keeps(check, &now["checks"][i], "checks");
        for field in ["name", "expected", "verdict", "passed"] {
            assert_eq!(check[field], now["checks"][i][field]);
        }
    }
}

#[test]
fn a_trace_can_be_replayed_from_the_json_alone() {
    let json = cl_verify(&["check", SEMAPHORE, "--only", "at_most_one", "--json"]).exits(0).json();
    let bug = &json["checks"][0]["counterexample"];
    let items = |value: &Value| value.as_array().unwrap().clone();
    let index = |value: &Value| value.as_u64().unwrap() as usize;
    let mut marking: Vec<Value> =
        items(&bug["components"]).iter().map(|c| c["start"].clone()).collect();
    let mut internal = 0;
    for step in items(&bug["steps"]) {
        let moves = items(&step["moves"]);
        let movers: Value = moves.iter().map(|each| each["component"].clone()).collect();
        match &step["interaction"] {
            Value::Null => internal += 1,
            at => assert_eq!(bug["interactions"][index(at)]["components"], movers),
        }
        for each in moves {
            let left =
                std::mem::replace(&mut marking[index(&each["component"])], each["to"].clone());
            assert_eq!(left, each["from"]);
        }
    }
    assert_eq!(internal, 2);
    assert_eq!(marking.iter().filter(|&state| state == "using").count(), 2);
}
