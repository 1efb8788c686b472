//! `--json` keeps format 1.

use serde_json::{Value, json};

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

/// A run with variables, values, and interactions that need no atom.
pub fn document_with_data() -> Value {
    let files = [DATA, POOL, "--only", "follows", "--only", "nested"];
    cl_verify(&[&["check", "--json"], &files[..]].concat()).exits(0).json()
}

#[test]
fn variables_and_values_are_objects_beside_the_states() {
    let document = document_with_data();
    let [cells, pool] = [0, 1].map(|check| &document["checks"][check]["counterexample"]);
    let start = json!({ "a": 3, "b": 0, "colour": "Green" });
    assert_eq!(
        cells["components"][1],
        json!({ "type": "Cell", "start": "fresh", "start_vars": start })
    );
    let taken = json!({
        "component": 1, "from": "fresh", "from_vars": start,
        "to": "used", "to_vars": { "a": 3, "b": 3, "colour": "Green" },
    });
    assert_eq!(
        (&cells["steps"][0]["moves"][1], &cells["steps"][0]["values"]),
        (&taken, &json!({ "v": 3 }))
    );

    let atomless = ["Get", "Put"].map(|name| json!({ "type": name, "components": [] }));
    assert_eq!(pool["interactions"], json!(atomless));
    assert_eq!(pool["components"][0], json!({ "type": "Timer", "start": "tick" }));
    assert_eq!(
        pool["components"][1],
        json!({ "type": "Pool", "start": "_", "start_vars": { "free": 4 } })
    );
}

#[test]
fn moves_has_everyone_who_took_one() {
    let scratch = Scratch::new();
    let document = cl_verify(&["check", "--json", &scratch.file("a.cl", BUS)]).exits(0).json();
    let moves = document["checks"][0]["counterexample"]["steps"][0]["moves"].as_array().unwrap();
    assert_eq!(
        moves.iter().map(|m| m["component"].clone()).collect::<Value>(),
        json!([0, 2, 3, 4, 5, 6])
    );
}

#[test]
fn a_suspect_has_its_variables() {
    let args = [
        "check",
        POOL,
        "--only",
        "no_leak",
        "--invariants",
        "paper",
        "--memory",
        "1",
        "--no-symmetry",
        "--json",
    ];
    let suspect = cl_verify(&args).exits(3).json()["checks"][0]["suspect"].take();
    assert_eq!((&suspect["marking"][1], &suspect["marking_vars"][0]), (&json!("_"), &Value::Null));
    assert!(suspect["marking_vars"][1]["free"].as_u64().unwrap() < 4, "{suspect}");
}
