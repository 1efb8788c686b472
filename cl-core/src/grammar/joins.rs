//! Orders the parts of a rule as a chain of binary joins that forget each variable early.
//!
//! This is a greedy path decomposition. A tree automaton needs states for the variables that are open
//! together, so fewer of them make it exponentially smaller.

use super::form::{Body, Grammar};
use crate::system::Var;

/// A part of a rule that brings components into play.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// The component atom at this position.
    Component(usize),
    /// The call at this position.
    Call(usize),
    /// A borrowed parameter that is passed to no call.
    Borrowed(Var),
}

/// One link of the chain: joins an operand to all that came before it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Join {
    /// What is added.
    pub operand: Operand,
    /// The positions of the interactions whose last participant it brings.
    pub interactions: Vec<usize>,
    /// The variables so far that the head or a later join still needs, in increasing order.
    pub kept: Vec<Var>,
}

/// The component atoms and calls, given how many of the former stand before each call.
pub(super) fn written_order(
    components: usize,
    calls: impl Iterator<Item = usize>,
) -> impl Iterator<Item = Operand> {
    let (mut calls, mut next) = (calls.enumerate().peekable(), 0);
    std::iter::from_fn(move || match calls.next_if(|&(_, after)| after <= next) {
        Some((call, _)) => Some(Operand::Call(call)),
        None => {
            next += 1;
            (next <= components).then(|| Operand::Component(next - 1))
        }
    })
}

impl Body {
    /// Its component atoms and calls. If the grammar [is ordered](Grammar::is_ordered), this is the
    /// order of the components that they place.
    pub fn written(&self) -> impl Iterator<Item = Operand> + '_ {
        written_order(self.components.len(), self.calls.iter().map(|call| call.after))
    }

    /// The body as a chain of joins. The last one, if there is any, keeps just the parameters.
    ///
    /// If the grammar [is ordered](Grammar::is_ordered), the components that an operand places stand
    /// after all those of the joins before it.
    pub fn joins(&self, grammar: &Grammar) -> Vec<Join> {
        let parameters = grammar[self.head].parameters.len();
        let parts = Parts {
            variables: self.variables.len(),
            written: grammar.is_ordered().then(|| self.written().collect()),
            parameters: &(0..parameters).map(Var::new).collect::<Vec<Var>>(),
            components: self.components.iter().map(|atom| atom.var).collect(),
            calls: self.calls.iter().map(|call| &call.args[..]).collect(),
            interactions: self.interactions.iter().map(|atom| &atom.args[..]).collect(),
        };
        order(&parts).map(|(join, _)| join).collect()
    }
}

/// The variables of each atom of a rule.
pub(super) struct Parts<'a> {
    pub variables: usize,
    /// The order that the component atoms and calls must keep, if they must.
    pub written: Option<Vec<Operand>>,
    pub parameters: &'a [Var],
    pub components: Vec<Var>,
    pub calls: Vec<&'a [Var]>,
    pub interactions: Vec<&'a [Var]>,
}

/// Greedily takes next the operand that leaves the fewest variables open. Each join comes with the
/// steps that it took.
pub(super) fn order<'a>(parts: &'a Parts<'a>) -> impl Iterator<Item = (Join, usize)> {
    let mut waiting: Vec<(Operand, &[Var])> = operands(parts);
    let mut state = State::new(parts, &waiting);
    let mut due: Option<&[Operand]> = parts.written.as_deref();
    let may_go = |operand: Operand, due: Option<&[Operand]>| {
        matches!(operand, Operand::Borrowed(_))
            || due.is_none_or(|due| due.first() == Some(&operand))
    };
    std::iter::from_fn(move || {
        let allowed = (0..waiting.len()).filter(|&i| may_go(waiting[i].0, due));
        let best = allowed.min_by_key(|&i| state.cost(waiting[i].1))?;
        let (operand, vars) = waiting.remove(best);
        due = due.map(|due| due.strip_prefix(&[operand]).unwrap_or(due));
        let mut interactions: Vec<usize> = Vec::new();
        state.add(vars, &mut interactions);
        interactions.sort_unstable();
        state.open.extend(vars);
        state.open.sort_unstable();
        state.open.dedup();
        state.open.retain(|var| state.uses[var.index()] > 0);
        let steps = std::mem::take(&mut state.steps) + waiting.len() + 2 * state.open.len();
        Some((Join { operand, interactions, kept: state.open.clone() }, steps))
    })
}

fn operands<'a>(parts: &'a Parts<'_>) -> Vec<(Operand, &'a [Var])> {
    let calls = parts.calls.iter().enumerate().map(|(i, &args)| (Operand::Call(i), args));
    let components = parts.components.chunks(1).enumerate();
    let mut all: Vec<(Operand, &[Var])> =
        calls.chain(components.map(|(i, var)| (Operand::Component(i), var))).collect();
    for var in parts.parameters.chunks(1) {
        if !all.iter().any(|(_, vars)| vars.contains(&var[0])) {
            all.push((Operand::Borrowed(var[0]), var));
        }
    }
    all
}

/// What has been joined so far.
///
/// Counts are of occurrences, so an atom that names a variable twice needs no special case.
struct State<'a> {
    interactions: &'a [&'a [Var]],
    /// For each variable, the interaction of each of its occurrences in one.
    incident: Vec<Vec<usize>>,
    /// For each interaction, its participants that no joined operand has.
    missing: Vec<usize>,
    /// For each variable, its occurrences in joined operands.
    seen: Vec<usize>,
    /// For each variable, its occurrences in the head and in what is not yet joined.
    uses: Vec<usize>,
    open: Vec<Var>,
    scratch: Vec<usize>,
    steps: usize,
}

impl<'a> State<'a> {
    fn new(parts: &'a Parts<'a>, operands: &[(Operand, &[Var])]) -> Self {
        let mut incident: Vec<Vec<usize>> = vec![Vec::new(); parts.variables];
        for (index, args) in parts.interactions.iter().enumerate() {
            args.iter().for_each(|var| incident[var.index()].push(index));
        }
        let mut uses: Vec<usize> = incident.iter().map(Vec::len).collect();
        let others = operands.iter().flat_map(|(_, vars)| *vars).chain(parts.parameters);
        others.for_each(|var| uses[var.index()] += 1);
        Self {
            interactions: &parts.interactions,
            incident,
            missing: parts.interactions.iter().map(|args| args.len()).collect(),
            seen: vec![0; parts.variables],
            uses,
            open: Vec::new(),
            scratch: Vec::new(),
            steps: 0,
        }
    }

    /// What joining an operand with these variables would cost: first the growth of the open variables,
    /// and then the interactions that it would close, negated. It leaves all as it was.
    fn cost(&mut self, vars: &[Var]) -> (isize, isize) {
        let mut closed = std::mem::take(&mut self.scratch);
        let growth = self.add(vars, &mut closed);
        let cost = (growth, -(closed.len() as isize));
        for index in closed.drain(..) {
            self.interactions[index].iter().for_each(|var| self.uses[var.index()] += 1);
        }
        for var in vars.iter().map(|var| var.index()) {
            self.uses[var] += 1;
            self.seen[var] -= 1;
            if self.seen[var] == 0 {
                self.incident[var].iter().for_each(|&index| self.missing[index] += 1);
            }
        }
        self.scratch = closed;
        cost
    }

    /// Joins an operand, and returns the growth of the open variables. `closed` gets the interactions
    /// that now have all their participants.
    fn add(&mut self, vars: &[Var], closed: &mut Vec<usize>) -> isize {
        let mut growth: isize = 0;
        self.steps += 2;
        for var in vars.iter().map(|var| var.index()) {
            self.seen[var] += 1;
            if self.seen[var] == 1 {
                growth += 1;
                self.steps += self.incident[var].len();
                for &index in &self.incident[var] {
                    self.missing[index] -= 1;
                    closed.extend((self.missing[index] == 0).then_some(index));
                }
            }
        }
        for var in closed.iter().flat_map(|&index| self.interactions[index]).chain(vars) {
            self.steps += 2;
            self.uses[var.index()] -= 1;
            growth -= isize::from(self.uses[var.index()] == 0);
        }
        growth
    }
}
