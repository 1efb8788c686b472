//! An argument in the words of the spec, one line for each rule.

use cl_core::lower::Steps;
use cl_core::system::LocalSet;
use cl_core::wording::{abridge, count};

use super::certificate::{Bounds, Quantity, Role, Side, Subject};
use super::limit::Limit;
use super::ranking::Weights;
use super::words::{Names, activities, going, listed, place, who_is};
use crate::tuning::liveness as tuning;

/// The lines of an argument so far.
pub(super) struct Explanation<'n> {
    names: &'n dyn Names,
    /// The counters whose range a ranking rests on, which the reader must hear of first.
    caveats: Vec<String>,
    lines: Vec<String>,
    case: Case,
}

/// What the reader knows within one case.
#[derive(Clone, Default)]
pub(super) struct Case {
    depth: usize,
    /// The steps that have not stopped.
    going: Vec<String>,
    /// What has been said of fairness.
    told: Vec<String>,
    /// Whether this is the case that an instance lacks the component of a lone type, which goes untold.
    is_silent: bool,
}

impl<'n> Explanation<'n> {
    pub fn new(names: &'n dyn Names) -> Self {
        let lines =
            vec![format!("Suppose that on a fair run {}. After some time:", names.supposition())];
        Self { names, caveats: Vec::new(), lines, case: Case { depth: 1, ..Case::default() } }
    }

    pub fn finish(mut self) -> Vec<String> {
        let gap = |omitted: usize| format!("  … {} …", count(omitted, "more line"));
        self.caveats.extend(abridge(&self.lines, tuning::LINES, String::clone, gap));
        self.caveats.push("So there is no such run.".to_owned());
        self.caveats
    }

    fn say(&mut self, sentence: &str) {
        if !self.case.is_silent {
            self.lines.push(format!("{}{}", "  ".repeat(self.case.depth), capitalised(sentence)));
        }
    }

    /// Opens a case with this line. [`leave`](Self::leave) takes what it gives.
    fn enter(&mut self, line: Option<String>) -> Case {
        let outer = self.case.clone();
        if let Some(line) = line {
            self.say(&line);
            self.case.depth += 1;
        }
        outer
    }

    pub fn leave(&mut self, outer: Case) {
        self.case = outer;
    }

    /// Opens the argument for one of so many bindings.
    pub fn suppose(&mut self, limit: &Limit, bindings: usize) -> Case {
        let distinct = count(limit.pinned().len(), "component");
        let outer = self
            .enter((bindings > 1).then(|| format!("if the pattern's variables are {distinct}:")));
        let all = limit.graph.transitions.iter().enumerate();
        let all = all.map(|(at, transition)| (at, &transition.singles[0].moves[..]));
        self.case.going = activities(limit.graph, all, self.names);
        outer
    }

    /// Says which steps rule 2 has stopped since the last line.
    pub fn stops(&mut self, limit: &Limit) {
        if let Some(stopped) = self.stopped(limit) {
            self.say(&format!(
                "{stopped}, since no component could get back to where it was before."
            ));
        }
    }

    /// Adds to the last line which steps it stops.
    pub fn then(&mut self, limit: &Limit) {
        let stopped = self.stopped(limit).filter(|_| !self.case.is_silent);
        if let (Some(stopped), Some(last)) = (stopped, self.lines.last_mut()) {
            last.push_str(&format!(" So {stopped}."));
        }
    }

    fn stopped(&mut self, limit: &Limit) -> Option<String> {
        let mut stopped = std::mem::replace(&mut self.case.going, going(limit, self.names));
        stopped.retain(|name| !self.case.going.contains(name));
        match stopped.len() {
            0 => None,
            _ if limit.is_impossible() => None,
            1 => Some(format!("{} stops", stopped[0])),
            _ if self.case.going.is_empty() => Some("every step stops".to_owned()),
            _ => Some(format!("{} stop", listed(stopped))),
        }
    }

    /// Rules 3 and 4, as far as the next claim uses them.
    pub fn fairness(&mut self, limit: &Limit) {
        for (role, bounds) in limit.roles.iter().enumerate() {
            for (steps, locals) in &bounds.disabled {
                let one = self.who_in(limit, role, locals, &bounds.locals);
                let who = match one.split_once(' ') {
                    Some(("another", who)) if !limit.is_pinned(role) => format!("any other {who}"),
                    Some((_, who)) if !limit.is_pinned(role) => format!("any {who}"),
                    _ => one,
                };
                let line = match *steps {
                    Steps::DueTaking(fair) => format!(
                        "{who} no longer takes `{}`. That move is fair, so it is never possible.",
                        self.names.fair_move(bounds.ty, fair)
                    ),
                    _ => {
                        format!(
                            "{who} takes no due step. A fair scheduler would let it, so it has none enabled."
                        )
                    }
                };
                if !self.case.told.contains(&line) {
                    self.say(&line);
                    self.case.told.push(line);
                }
            }
        }
    }

    pub fn unreached(&mut self, limit: &Limit, subject: &Subject, locals: &LocalSet) {
        let Some(role) = limit.role_of(subject) else { return };
        let candidates = limit.candidates(subject);
        let line = match subject {
            Subject::Member(_) => {
                let who = self.who_in(limit, role, locals, &candidates);
                format!("no reachable marking like this has {who}.")
            }
            Subject::Waiting(_) => {
                let who = self.who_in(limit, role, locals, &limit.roles[role].locals);
                format!(
                    "{who} would always have a due step enabled and never take one, which is not fair."
                )
            }
            Subject::In(name, slot_name, side) => {
                let Some((step, _)) = limit.find(name, *slot_name) else { return };
                let step = &limit.steps[step];
                let what = match self.names.interaction(limit.graph, step.transition) {
                    Some(name) => format!("`{name}`"),
                    None => "an internal step".to_owned(),
                };
                let who =
                    self.who_in(limit, role, locals, &limit.graph[limit.roles[role].ty].locals);
                let owner = match step.slots[0].role {
                    owner if owner == role => String::new(),
                    owner => format!(" by {}", who_is(limit, owner, self.names)),
                };
                match side {
                    Side::Before => {
                        format!("no reachable marking like this enables {what}{owner} with {who}.")
                    }
                    Side::After => {
                        format!("no reachable marking like this follows {what}{owner} with {who}.")
                    }
                }
            }
        };
        self.say(&line);
    }

    pub fn ranking(&mut self, limit: &Limit, weights: &Weights) {
        let mut spent: Vec<String> = Vec::new();
        for &(role, quantity, weight) in weights {
            let ty = limit.roles[role].ty;
            let name = match quantity {
                Quantity::Count(_) => format!("the states of {}", self.names.type_name(ty)),
                Quantity::Sum(field) => {
                    let name = format!(
                        "`{}.{}`",
                        self.names.type_name(ty),
                        self.names.variable(ty, field)
                    );
                    let caveat = format!(
                        "This proof rests on the end of the range of {name}, which cannot grow \
                         for ever. A counter with no bound could."
                    );
                    // No number can fall for ever, whatever its range.
                    if weight < 0 && !self.caveats.contains(&caveat) {
                        self.caveats.push(caveat);
                    }
                    name
                }
            };
            if !spent.contains(&name) {
                spent.push(name);
            }
        }
        self.say(&format!(
            "some steps lower a weighted sum over {}, and no step raises it.",
            listed(spent)
        ));
    }

    /// Leaves the remainder of this case untold.
    pub fn fall_silent(&mut self) {
        self.case.is_silent = true;
    }

    /// Opens one case of a split.
    pub fn case(&mut self, whole: &Limit, case: &Limit, role: Role) -> Case {
        let Bounds { ty, locals, .. } = &case.roles[role];
        let place = place(self.names, *ty, locals, &whole.roles[role].locals);
        self.enter(Some(format!("if {} stays{place}:", who_is(whole, role, self.names))))
    }

    pub fn impossible(&mut self, limit: &Limit) {
        if let Some(role) = limit.pinned().find(|&role| limit.roles[role].locals.is_empty()) {
            self.say(&format!("that leaves {} nowhere to stay.", who_is(limit, role, self.names)));
        }
    }

    pub fn empty(&mut self) {
        self.say("no reachable marking is like this.");
    }

    pub fn wiring(&mut self, lines: Vec<String>) {
        lines.iter().for_each(|line| self.say(line));
    }

    fn who_in(&self, limit: &Limit, role: Role, locals: &LocalSet, within: &LocalSet) -> String {
        who_is(limit, role, self.names) + &place(self.names, limit.roles[role].ty, locals, within)
    }
}

/// A sentence that starts with a name of the user's is left as it is.
fn capitalised(sentence: &str) -> String {
    let openers =
        ["a ", "an ", "another ", "any ", "every ", "if ", "no ", "so ", "some ", "that ", "the "];
    match openers.iter().any(|opener| sentence.starts_with(opener)) {
        true => sentence[..1].to_uppercase() + &sentence[1..],
        false => sentence.to_owned(),
    }
}
