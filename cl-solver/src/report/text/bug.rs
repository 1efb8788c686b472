//! A counterexample: its instance, its trace and loop, and what is wrong at the end.

use cl_core::instance::{Instance, Step};

use super::instance;
use super::page::{Page, abridge, count, separated};
use crate::report::{Counterexample, Diagnosis, Report, Row};

/// Steps past which the middle of a trace is left out.
const STEPS: usize = 150;
/// Groups of components in one step, past which some are left out.
const GROUPS: usize = 12;

pub(super) fn write(page: &mut Page, report: &Report, bug: &Counterexample) {
    let size = count(bug.instance.size(), "component");
    let claim = match bug.smallest {
        true => "the smallest that goes wrong",
        false => "a budget ran out before all smaller ones were ruled out",
    };
    let constants = bug.constants().iter().map(|(name, value)| format!(", {name} = {value}"));
    let constants = constants.collect::<String>().replacen(',', ", with", 1);
    page.paragraph(1, &format!("instance of {size}{constants} ({claim}):"));
    instance::write(page, &bug.instance, bug.local_start());
    trace(page, bug, STEPS);
    diagnosis(page, &bug.diagnosis(&report.property));
}

/// The trace, and the loop if there is one. Of more than `most` steps, the middle is left out.
pub(super) fn trace(page: &mut Page, bug: &Counterexample, most: usize) {
    let steps: Vec<(usize, &Step)> = bug.local_steps().iter().enumerate().collect();
    let (trace, cycle) = steps.split_at(bug.loop_from().unwrap_or(steps.len()));
    let digits = steps.len().to_string().len();
    if trace.is_empty() {
        page.paragraph(1, "trace: none, it starts that way");
    } else {
        page.paragraph(1, &format!("trace of {}:", count(trace.len(), "step")));
        table(page, &bug.instance, trace, digits, most);
    }
    if !cycle.is_empty() {
        page.paragraph(1, &format!("loop of {}, repeated for ever:", count(cycle.len(), "step")));
        table(page, &bug.instance, cycle, digits, most);
    }
}

/// Each step has a row for those who take part singly, and one for each group that moves alike.
fn table(
    page: &mut Page,
    instance: &Instance,
    steps: &[(usize, &Step)],
    digits: usize,
    most: usize,
) {
    let rows = |&(i, step): &(usize, &Step)| {
        let mut label = format!("{:digits$}. {}", i + 1, instance.step_name(step));
        let [mut singles, groups] = instance.step_changes(step);
        if step.interaction.is_none() && singles.is_empty() {
            singles.push(format!(
                "{} stays as it is",
                instance.component_name(step.shifts[0].component)
            ));
        }
        let groups = abridge(&groups, GROUPS, String::clone, |n| format!("... {n} more ..."));
        let own = (!singles.is_empty() || groups.is_empty()).then(|| separated(singles, ","));
        let lines = own.into_iter().chain(groups.into_iter().map(|group| vec![group]));
        lines.map(|line| (std::mem::take(&mut label), line)).collect::<Vec<_>>()
    };
    let gap = |n| vec![(format!("... {n} more steps ..."), vec![])];
    page.table(2, &abridge(steps, most, rows, gap).concat());
}

pub(super) fn diagnosis(page: &mut Page, diagnosis: &Diagnosis) {
    for finding in &diagnosis.findings {
        page.paragraph(1, &finding.heading);
        page.table(2, &finding.rows.iter().flat_map(lines).collect::<Vec<_>>());
    }
}

/// One line for each thing that is said.
fn lines(Row { subject, notes }: &Row) -> Vec<(String, Vec<String>)> {
    if notes.is_empty() {
        return vec![(subject.clone(), Vec::new())];
    }
    let mut label = subject.clone();
    let words = |note: &String| note.split(' ').map(str::to_owned).collect();
    notes.iter().map(|note| (std::mem::take(&mut label), words(note))).collect()
}
