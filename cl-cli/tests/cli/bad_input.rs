//! Bad files and bad arguments exit 2, and say what is wrong and where.

use std::fs;

use crate::support::*;

fn first_kind(ran: &Ran) -> String {
    ran.json()["errors"][0]["kind"].as_str().unwrap().to_owned()
}

#[test]
fn each_rejected_spec_gives_its_kind_on_a_marked_line() {
    let files: Vec<_> = fs::read_dir(checkout().join("corpus/reject")).unwrap().collect();
    assert!(files.len() >= 19);
    for path in files.into_iter().map(|entry| entry.unwrap().path()) {
        let (file, text) = (path.to_str().unwrap(), fs::read_to_string(&path).unwrap());
        let ran = cl_verify(&["check", file, "--json"]).exits(2);
        let (error, kind) = (&ran.json()["errors"][0], first_kind(&ran));
        assert_eq!(text.lines().next().unwrap().split_whitespace().nth(2), Some(&*kind), "{file}");
        let line = text.lines().nth(error["line"].as_u64().unwrap() as usize - 1).unwrap();
        assert_holds(line, "// here");

        let shown = cl_verify(&["check", file]).exits(2);
        assert_eq!(shown.stdout, "");
        assert_holds(&shown.stderr, &format!("error[{kind}]"));
        assert_holds(&shown.stderr, &format!("{file}:{}:{}", error["line"], error["column"]));
    }
}

#[test]
fn the_caret_is_under_the_token_after_tabs_and_accents() {
    let scratch = Scratch::new();
    let file = scratch.file("a.cl", format!("{CHAINS}\t/* é */\tprove p: Chian() never deadlock;"));
    let stderr = cl_verify(&["check", &file]).exits(2).stderr;
    let column = |part| {
        stderr
            .lines()
            .rev()
            .filter(|l| l.contains('|'))
            .find_map(|l| Some(l[..l.find(part)?].chars().count()))
    };
    assert_eq!(column("^^^^^").unwrap(), column("Chian").unwrap(), "{stderr}");
    assert_holds(&stderr, "hint: ");
    assert!(!stderr.contains('\x1b'), "colour is for terminals");
}

#[test]
fn an_error_in_a_line_of_a_megabyte_is_shown_in_a_few_lines() {
    let scratch = Scratch::new();
    let padding = format!("/* {} */", "é".repeat(250_000));
    let file = scratch.file("a.cl", format!("{padding} prove p: Ring() never deadlock; {padding}"));
    let stderr = cl_verify(&["check", &file]).exits(2).stderr;
    assert!(stderr.len() < 1_000);
    assert_holds(&stderr, "a.cl:1:250017");
    assert_holds(&stderr, "prove p: Ring() never");
}

#[test]
fn what_is_no_spec_at_all_is_refused_within_four_gibibytes() {
    let scratch = Scratch::new();
    let index = format!("{CHAINS}rule P<k>() <- Chain(); prove p: P<4000000000>() never deadlock;");
    let cases = [
        (scratch.file("brackets.cl", "(".repeat(200_000)), "limit"),
        (scratch.file("large.cl", "// twenty megabytes\n".repeat(1 << 20)), "limit"),
        (scratch.file("index.cl", index), "limit"),
        (scratch.file("binary.cl", (0..=255).cycle().take(9_999).collect::<Vec<u8>>()), "encoding"),
        (scratch.file("empty.cl", ""), "no-check"),
        (scratch.file("unchecked.cl", CHAINS), "no-check"),
        (scratch.path("missing.cl"), "io"),
        (scratch.path(""), "io"),
    ];
    for (file, kind) in cases {
        let ran = shell(&format!("ulimit -v 4194304; cl-verify check --json '{file}'")).exits(2);
        assert_eq!(first_kind(&ran), kind, "{file}");
        assert_holds(&ran.stderr, &file);
    }
}

#[test]
fn bad_arguments_are_usage_errors_in_json_too() {
    let timeouts = ["NaN", "-1", "-0.5", "soon", ""].map(|value| ["--timeout", value]);
    let others = [["--memory", "-1"], ["--cross-check", "1.5"], ["--engine", "x"], ["--what", "x"]];
    for [flag, value] in timeouts.into_iter().chain(others) {
        let ran = cl_verify(&["check", RING, flag, value, "--json"]).exits(2);
        assert_eq!(first_kind(&ran), "usage");
        assert_holds(ran.json()["errors"][0]["message"].as_str().unwrap(), flag);
    }
    assert_eq!(first_kind(&cl_verify(&["check", "--json"]).exits(2)), "usage");
    assert_eq!(cl_verify(&[]).exits(2).stdout, "");
    assert_holds(&cl_verify(&["check", "--help"]).exits(0).stdout, "Exit status");
}

#[test]
fn a_name_that_no_check_has_is_an_error_that_lists_the_names() {
    let check = ["check", RING, "--only", "exclsion"];
    for args in [&check[..], &["export", RING, "--only", "exclsion", "--to", "dot"]] {
        assert_holds(&cl_verify(args).exits(2).stderr, "exclusion, no_deadlock");
    }
}

#[test]
fn a_page_never_overwrites_a_spec_and_a_failure_to_write_it_is_an_error() {
    let scratch = Scratch::new();
    let (spec, input) = (scratch.file("a.cl", CHAINS), scratch.file("input.txt", CHAINS));
    for (page, file) in [(&spec, RING), (&input, &input)] {
        assert_eq!(
            first_kind(&cl_verify(&["check", "--html", page, file, "--json"]).exits(2)),
            "usage"
        );
        assert_eq!(fs::read_to_string(page).unwrap(), CHAINS);
    }
    let ran = cl_verify(&["check", RING, "--json", "--html", &scratch.path("no/page.html")]);
    assert_eq!(first_kind(&ran.exits(2)), "io");
}
