//! `starvation of` as `forever`, for a prover that reads the symbolic spec and no tables.
//!
//! A component *waits* if it has passed the `of` filter, and has not met `until` then or since. It
//! starves exactly if it waits from some point on. Often its state tells whether it waits. Otherwise
//! its type gains a flag, which says whether it waited before its last move.

use super::{
    ComponentAtom, Fairness, Field, Filter, Move, Pattern, Property, Range, Site, Spec, Update,
    Written,
};
use crate::system::{Expr, Kind, Operator, Shared, StateId, StateSet, System, Var, Variable};
use crate::wording::grouped;

impl System {
    /// For a check of starvation, a system whose symbolic spec has, under the same name, a check of
    /// `forever` that implies it. Only that spec, and the choices made from it, may be used.
    ///
    /// The two checks are equivalent unless a `fair` move had to be split, and so lost its promise.
    #[doc(hidden)]
    pub fn with_starvation_as_forever(&self, check: &str) -> Option<Self> {
        let at = self.symbolic().checks.iter().position(|each| each.name == check)?;
        let Property::Starvation { of, until } = &self.symbolic().checks[at].property else {
            return None;
        };
        let mut spec = self.symbolic().clone();
        let filter = match waiting_states(&spec, at, of, until) {
            Some(states) => Filter { states, ..of.clone() },
            None => add_flag(&mut spec, of, until),
        };
        spec.checks[at].property = Property::Forever(Pattern {
            variables: vec![Variable::new("_".to_owned(), Some(of.ty))],
            components: vec![ComponentAtom { filter, var: Var::new(0) }],
            ..Pattern::default()
        });
        let (locations, files) = (self.shared.locations.clone(), self.shared.files.clone());
        Some(self.with_shared(Shared { spec, locations, files, ..Shared::default() }))
    }
}

/// The states in which a component waits, unless it can be in one of them without waiting.
fn waiting_states(spec: &Spec, check: usize, of: &Filter, until: &Filter) -> Option<StateSet> {
    if of.condition.is_some() || until.condition.is_some() {
        return None;
    }
    let formulas = spec.rules.iter().map(|rule| &rule.body).chain([&spec.checks[check].sentence]);
    let atoms =
        formulas.flat_map(|formula| &formula.components).filter(|atom| atom.filter.ty == of.ty);
    let starts = atoms.fold(StateSet::default(), |all, atom| all | atom.filter.states);
    let mut next = vec![StateSet::default(); spec[of.ty].states.len()];
    for &(from, to) in spec[of.ty].moves.iter().flat_map(|each| &each.states) {
        next[from.index()].insert(to);
    }
    let (mut waiting, mut content) = (StateSet::default(), StateSet::default());
    let mut pending = Vec::from_iter(starts.iter().map(|state| (state, false)));
    while let Some((state, waited)) = pending.pop() {
        let waits = (waited || of.states.contains(state)) && !until.states.contains(state);
        let seen = if waits { &mut waiting } else { &mut content };
        if seen.insert(state) {
            pending.extend(next[state.index()].iter().map(|to| (to, waits)));
        }
    }
    (waiting & content).is_empty().then_some(waiting)
}

/// Adds the flag as the last variable of the type, and gives the filter of those that wait.
fn add_flag(spec: &mut Spec, of: &Filter, until: &Filter) -> Filter {
    let is_taken = |name: &String| {
        spec[of.ty].fields.iter().any(|field| field.name == *name)
            || spec.constants.iter().any(|constant| constant.name == *name)
    };
    let mut name = "waited".to_owned();
    while is_taken(&name) {
        name.push('_');
    }
    let ty = &mut spec.components[of.ty.index()];
    let (field, [no, yes]) =
        (ty.fields.len(), [0, 1].map(|value| Written::from(Expr::Value(value))));
    let range = Range { kind: Kind::Bool, low: no.clone(), high: yes };
    ty.fields.push(Field { name, range, start: Some(no) });

    let has_waited = Expr::Chain(Expr::Field(field).into(), vec![(Operator::Or, passes(of))]);
    let waits =
        Expr::Chain(has_waited.into(), vec![(Operator::And, Expr::Not(passes(until).into()))]);
    ty.moves = ty.moves.iter().flat_map(|each| setting(each, field, &waits)).collect();
    Filter { states: ty.all_states(), condition: Some(waits.into()), ..of.clone() }
}

fn passes(filter: &Filter) -> Expr {
    let condition = filter.condition.iter().map(|condition| condition.expr.clone());
    Expr::all([Expr::InState(filter.states)].into_iter().chain(condition)).unwrap_or(Expr::Value(1))
}

/// The move with a first update that sets the flag. A move cannot test its state, so it becomes
/// several if its sources differ in that update.
fn setting(written: &Move, field: usize, waits: &Expr) -> Vec<Move> {
    let in_state = |state: StateId| {
        waits.substituted(&|part| match part {
            Expr::InState(states) => Some(Expr::Value(states.contains(state).into())),
            _ => None,
        })
    };
    let cases = grouped(written.states.iter().map(|&(from, to)| (in_state(from), (from, to))));
    // A promise for each part would be more than the one promise for the whole.
    let is_weakened = cases.len() > 1 && written.fairness == Fairness::Fair;
    let fairness = if is_weakened { Fairness::Plain } else { written.fairness };
    let moves = cases.into_iter().map(|(value, states)| {
        let flag = Update { field, site: Site::default(), operator: None, operand: value.into() };
        let updates = [flag].into_iter().chain(written.updates.iter().cloned()).collect();
        Move { states, fairness, updates, ..written.clone() }
    });
    moves.collect()
}
