//! `export`, read back by Graphviz and by SNAKES, a Petri-net library.

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, Place};
use cl_core::system::System;
use serde_json::{Value, json};

use crate::support::*;

fn export(file: &str, check: &str, more: &[&str]) -> String {
    cl_verify(&[&["export", file, "--only", check, "--to"], more].concat()).exits(0).stdout
}

/// The texts of the SVG that Graphviz makes of a graph.
fn rendered(dot: &str) -> Option<Vec<String>> {
    let scratch = Scratch::new();
    let svg =
        Ran::of(tool(&["dot"], &["-V"])?.args(["-Tsvg", &scratch.file("a.dot", dot)])).exits(0);
    assert_eq!(svg.stderr, "");
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let svg = roxmltree::Document::parse_with_options(&svg.stdout, options).unwrap();
    let texts = svg.descendants().filter(|node| node.has_tag_name("text"));
    Some(texts.map(|node| node.text().unwrap().to_owned()).collect())
}

/// What `read_pnml.py` finds in a net.
fn read_back(pnml: &str) -> Option<Value> {
    let scratch = Scratch::new();
    let mut python = tool(&["python3"], &["-c", "import snakes.pnml"])?;
    python.args(["-c", include_str!("read_pnml.py"), &scratch.file("a.pnml", pnml)]);
    Some(Ran::of(&mut python).exits(0).json())
}

fn instance(file: &str, check: &str, size: usize) -> Instance {
    let system = System::parse(&std::fs::read_to_string(checkout().join(file)).unwrap()).unwrap();
    let grammar = Grammar::new(&system, &system.check(check).unwrap().sentence).unwrap();
    grammar.instance_of_size(size).unwrap().unwrap()
}

#[test]
fn graphviz_draws_every_component_and_interaction() {
    let Some(texts) = rendered(&export(PHILOSOPHERS, "no_deadlock", &["dot", "--size", "6"]))
    else {
        return;
    };
    for label in ["Fork#", "Philosopher#", "free", "thinking", "First", "Second", "Put"] {
        assert_eq!(texts.iter().filter(|text| text.starts_with(label)).count(), 3, "{label}");
    }
    let texts = rendered(&export("corpus/corners/keywords.cl", "loop", &["dot"])).unwrap();
    assert!(["Machine#0", "self", "In", "match"].iter().all(|t| texts.contains(&t.to_string())));
}

#[test]
fn the_pnml_is_the_net_of_the_instance() {
    let cases = [
        (PHILOSOPHERS, "no_deadlock", 6),
        ("corpus/paper/linked_leaves.cl", "with_token", 7),
        ("corpus/corners/keywords.cl", "loop", 1),
    ];
    for (file, check, size) in cases {
        let Some(read) = read_back(&export(file, check, &["pnml", "--size", &size.to_string()]))
        else {
            return;
        };
        let instance = instance(file, check, size);
        let ids = |places: &mut dyn Iterator<Item = Place>| {
            let mut ids: Vec<_> =
                places.map(|p| format!("p{}-{}", p.component, p.state.index())).collect();
            ids.sort();
            ids
        };
        let net = instance.net();
        let starts = |p: &Place| instance.components()[p.component].starts.contains(p.state);
        let mut arcs: Vec<_> =
            net.transitions().map(|t| [ids(&mut t.pre()), ids(&mut t.post())]).collect();
        arcs.sort();
        assert_eq!(read["places"], json!(ids(&mut net.places())));
        assert_eq!(read["marked"], json!(ids(&mut net.places().filter(starts))));
        assert_eq!(read["transitions"], json!(arcs));
    }
}

#[test]
fn a_choice_of_starts_reaches_the_markings_of_every_start() {
    let scratch = Scratch::new();
    let check =
        "refute open: exists a, b. Station(a) * Pass(a, b) * Station@idle(b) never deadlock;";
    let file = scratch.file("a.cl", [CHAINS, check].concat());
    let Some(read) = read_back(&export(&file, "open", &["pnml"])) else { return };
    let before_the_choice = ["p0-start", "p1-0"];
    let reachable = [["p0-0", "p1-0"], ["p0-0", "p1-1"], ["p0-1", "p1-0"], before_the_choice];
    assert_eq!(read["reachable"], json!(reachable));
}

#[test]
fn file_names_and_doc_comments_stay_text() {
    let scratch = Scratch::new();
    let file = scratch.spec_with_markup();
    let pnml = export(&file, "stuck", &["pnml"]);
    let document = roxmltree::Document::parse(&pnml).unwrap();
    let title = document.descendants().find(|node| node.has_tag_name("text")).unwrap();
    assert_eq!(title.text().unwrap(), format!("{file}: stuck\n{MARKUP}"));
    let Some(texts) = rendered(&export(&file, "stuck", &["dot"])) else { return };
    assert_eq!(texts[..2], [format!("{file}: stuck"), MARKUP.to_owned()]);
}

#[test]
fn long_titles_and_control_characters_break_no_reader() {
    let (instance, title) =
        (instance(RING, "exclusion", 3), "é\u{1}\"\\\n".repeat(9) + &"é".repeat(9_000));
    let mut pnml = Vec::new();
    instance.write_pnml(&title, &mut pnml).unwrap();
    roxmltree::Document::parse(std::str::from_utf8(&pnml).unwrap()).unwrap();
    let Some(texts) = rendered(&instance.to_dot(&title)) else { return };
    assert_eq!(texts[0], "é\u{fffd}\"\\");
}

#[test]
fn a_size_with_no_instance_names_the_nearest() {
    let refusal = |file, to, size| {
        let ran = cl_verify(&["export", file, "--only", "no_deadlock", "--to", to, "--size", size]);
        ran.exits(2).stderr
    };
    assert_holds(&refusal(PHILOSOPHERS, "dot", "7"), "the nearest sizes are 6 and 8");
    assert_holds(&refusal(PHILOSOPHERS, "pnml", "0"), "the smallest has size 4");
    assert_holds(&refusal("corpus/scale/table_of_18.cl", "dot", "40"), "the nearest size is 36");
    assert_holds(&refusal(RING, "dot", "18446744073709551615"), "error[limit]");
    assert_holds(&refusal(RING, "mona", "3"), "error[usage]");
}

#[test]
fn mona_finds_the_condition_of_a_proved_check_unsatisfiable() {
    let scratch = Scratch::new();
    for (check, proved) in [("exclusion", true), ("no_deadlock", false)] {
        let file = scratch.file("a.mona", export(PHILOSOPHERS, check, &["mona"]));
        let Some(mut mona) = tool(&["mona"], &["-q", &scratch.file("b.mona", "true;")]) else {
            return;
        };
        let answer = Ran::of(mona.args(["-q", &file])).exits(0).stdout;
        assert_eq!(answer.contains("unsatisfiable"), proved, "{answer}");
    }
}
