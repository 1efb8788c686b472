//! The `--html` page, in Chromium and in Firefox. Screenshots are left in `target/tmp/screenshots`.

mod contents;
mod traces;

use std::path::Path;

use base64::Engine;

use self::contents::*;
use self::traces::*;
use crate::browser::Browser;
use crate::chromium::Chromium;
use crate::firefox::Firefox;

fn screenshot(browser: &mut dyn Browser, name: &str) {
    browser.eval("document.getAnimations().forEach(animation => animation.finish())");
    let png = base64::engine::general_purpose::STANDARD.decode(browser.screenshot());
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("screenshots");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}-{}.png", browser.name())), png.unwrap()).unwrap();
}

fn run(browser: &mut dyn Browser, scenario: fn(&mut dyn Browser)) {
    browser.resize(1180, 860);
    scenario(browser);
    browser.assert_no_errors();
}

/// Each scenario is a test in Chromium. Firefox is slow to start, so one test runs them all there.
macro_rules! scenarios {
    ($($name:ident,)*) => {
        mod chromium {$(
            #[test]
            fn $name() {
                if let Some(browser) = &mut super::Chromium::start() {
                    super::run(browser, super::$name);
                }
            }
        )*}

        #[test]
        fn every_scenario_holds_in_firefox() {
            let Some(browser) = &mut Firefox::start() else { return };
            $(
                println!(stringify!($name));
                run(browser, $name);
            )*
        }
    };
}

scenarios! {
    the_philosophers_deadlock_is_stepped_through_by_buttons_and_keys,
    rings_are_round_trees_have_levels_and_invariants_are_marked,
    file_names_and_doc_comments_stay_text,
    a_broadcast_is_lit_on_whoever_moved,
    a_local_deadlock_ends_with_its_knot_ringed,
    a_proof_lists_its_lemmas,
    every_move_is_shown_with_its_guard_and_updates,
    a_check_shows_its_property_its_constants_and_its_own_components,
    the_keys_move_the_trace_that_was_clicked,
    each_variable_that_a_move_changes_is_lit,
    a_broadcast_that_reaches_nobody_says_so,
    an_unknown_verdict_begins_with_advice_and_agrees_with_the_summary,
    a_narrow_window_keeps_the_drawing_in_view,
    a_file_with_an_error_shows_that_alone,
    a_lasso_goes_round_and_rings_those_who_stay,
    a_check_for_any_number_shows_its_constants_and_equations,
}
