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
    let grammar = Grammar::of_check(&system, system.check(check).unwrap()).unwrap();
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

#[test]
fn the_pnml_of_variables_and_broadcasts_reaches_the_markings_of_the_design() {
    // Two clients of a pool of four: any of 3 local states each, and the timer's 2.
    let Some(pool) = read_back(&export(POOL, "reused", &["pnml", "--size", "4"])) else { return };
    assert_eq!(pool["reachable"].as_array().unwrap().len(), 3 * 3 * 2);
    // Three caches: any that share, or one that is exclusive or modified.
    let mesi = export("corpus/protocols/mesi.cl", "shares", &["pnml", "--size", "3"]);
    assert_eq!(read_back(&mesi).unwrap()["reachable"].as_array().unwrap().len(), 8 + 3 * 2);
    assert_holds(&export(DATA, "follows", &["pnml"]), "Cell#1@used[a == 3 &amp;&amp; b == 3");
}

#[test]
fn graphviz_draws_variables_unnamed_parts_and_long_lists_of_starts() {
    let Some(texts) = rendered(&export(POOL, "nested_in_32", &["dot"])) else { return };
    for text in ["free = 32", "Get", "any Client.get", "any Pool.put"] {
        assert!(texts.iter().any(|shown| shown == text), "{text} in {texts:?}");
    }
    let sides = export("corpus/corners/participants.cl", "two_after", &["dot", "--size", "3"]);
    assert_holds(
        &rendered(&sides).unwrap().join("|"),
        "any ready Sleeper.wake before|all Sleeper.wake after",
    );
    assert_eq!(sides.matches("dotted").count(), 2);

    let states = Vec::from_iter((0..256).map(|i| format!("s{i:_<200}"))).join(", ");
    let spec = format!(
        "component L {{ states {states}; on p; }} interaction I(L.p, L.p);
         prove p: exists x, y, z. L(x) * L(y) * L(z) * I(x, y) * I(x, z) never deadlock;"
    );
    let scratch = Scratch::new();
    assert!(rendered(&export(&scratch.file("a.cl", spec), "p", &["dot"])).unwrap().len() < 100);
}

#[test]
fn an_export_past_its_limit_is_refused_with_nothing_written() {
    let each = |count: usize, item: fn(usize) -> String| Vec::from_iter((0..count).map(item));
    let coins = "component S { states a, b; a -go-> b; b -go-> a; }";
    let ring = each(600, |i| format!("S@a(x{i}) * Pass(x{i}, x{})", (i + 1) % 600)).join(" * ");
    let flat = format!("exists {}. {ring}", each(600, |i| format!("x{i}")).join(", "));
    let anybody = each(30, |_| "any S.go".into()).join(", ");
    let scratch = Scratch::new();
    for (parts, sentence, to) in [
        ("any S.go, all S.go", "repeat 60 { S@a(_) }", "pnml"),
        (&anybody, "repeat 30 { S@a(_) }", "pnml"),
        ("S.go, S.go", &flat, "mona"),
    ] {
        let spec =
            format!("{coins} interaction Pass({parts}); prove p: {sentence} never deadlock;");
        let ran =
            cl_verify(&["export", &scratch.file("a.cl", spec), "--only", "p", "--to", to]).exits(2);
        assert_holds(&ran.stderr, "error[limit]");
        assert_eq!(ran.stdout, "");
    }
}
