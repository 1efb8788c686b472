//! The runs of an instance up to some length, as a Boolean formula.

use cl_core::instance::{Instance, Marking, Shift, Transition};
use cl_core::system::{Move, PortId, StateId, StateSet};
use z3::Solver;
use z3::ast::Bool;

use super::{all, any, assert_at_most_one, variables};

/// An interaction that can fire, or the internal steps of one component.
pub(super) struct Action {
    interaction: Option<usize>,
    pub ports: Vec<(usize, Option<PortId>)>,
}

/// At each time some actions fire that share no component. Once none does, none ever does again.
///
/// That includes every run of single steps, and z3 decides it faster than those alone.
pub(super) struct Unrolling<'a> {
    pub instance: &'a Instance,
    pub actions: Vec<Action>,
    /// By time, component and state: whether the component is in that state.
    places: Vec<Vec<Vec<Bool>>>,
    /// By time and action: whether it fires.
    fires: Vec<Vec<Bool>>,
}

fn actions(instance: &Instance) -> Vec<Action> {
    let mut actions = Vec::new();
    for (index, interaction) in instance.interactions().iter().enumerate() {
        let ports = instance.system()[interaction.ty].ports.iter().map(|&(_, port)| Some(port));
        let ports = interaction.components.iter().copied().zip(ports).collect();
        actions
            .extend(interaction.can_fire().then_some(Action { interaction: Some(index), ports }));
    }
    let active =
        (0..instance.size()).filter(|&c| instance.type_of(c).moves_on(None).next().is_some());
    actions.extend(active.map(|c| Action { interaction: None, ports: vec![(c, None)] }));
    actions
}

impl<'a> Unrolling<'a> {
    /// About how large the formula is.
    pub fn terms(instance: &Instance, depth: usize) -> usize {
        let ports = actions(instance).into_iter().flat_map(|action| action.ports);
        let moves: usize =
            ports.map(|(c, port)| 1 + instance.type_of(c).moves_on(port).count()).sum();
        let places: usize = (0..instance.size()).map(|c| instance.type_of(c).states.len()).sum();
        (moves + 2 * places).saturating_mul(depth + 1)
    }

    /// Asserts that there is a run from an allowed start.
    pub fn new(solver: &Solver, instance: &'a Instance, depth: usize) -> Self {
        let actions = actions(instance);
        let marking = || (0..instance.size()).map(|c| variables(instance.type_of(c).states.len()));
        let places: Vec<Vec<_>> = (0..=depth).map(|_| marking().collect()).collect();
        let fires = (0..depth).map(|_| variables(actions.len())).collect();
        places.iter().flatten().for_each(|states| assert_at_most_one(solver, states));
        let unrolling = Self { instance, actions, places, fires };
        for (index, component) in instance.components().iter().enumerate() {
            solver.assert(unrolling.is_in(0, index, component.starts));
        }
        (0..depth).for_each(|time| unrolling.assert_step(solver, time));
        unrolling
    }

    fn assert_step(&self, solver: &Solver, time: usize) {
        let fires = &self.fires[time];
        if let Some(later) = self.fires.get(time + 1) {
            solver.assert(any(later.iter().cloned()).implies(any(fires.iter().cloned())));
        }
        let mut offers = vec![Vec::new(); self.instance.size()];
        for (action, fires) in self.actions.iter().zip(fires) {
            action.ports.iter().for_each(|&(c, port)| offers[c].push((port, fires)));
        }
        for (c, offers) in offers.iter().enumerate() {
            assert_at_most_one(solver, offers.iter().map(|&(_, fires)| fires));
            self.assert_component(solver, time, c, offers);
        }
    }

    /// A component takes a move just when an action on that port fires, and only a move changes its
    /// state. Said so, unit propagation alone rules out the states that are too far from the start.
    fn assert_component(
        &self,
        solver: &Solver,
        time: usize,
        c: usize,
        offers: &[(Option<PortId>, &Bool)],
    ) {
        let moves = self.instance.type_of(c).moves.iter();
        let moves = moves.filter(|m| offers.iter().any(|offer| offer.0 == m.port));
        let moves: Vec<(&Move, Bool)> = moves.map(|m| (m, Bool::fresh_const("m"))).collect();
        let taken = |wanted: &dyn Fn(&Move) -> bool| {
            any(moves.iter().filter(|(m, _)| wanted(m)).map(|(_, taken)| taken.clone()))
        };
        for &(port, fires) in offers {
            solver.assert(fires.implies(taken(&|m| m.port == port)));
        }
        for (m, taken) in &moves {
            let causes =
                offers.iter().filter(|offer| offer.0 == m.port).map(|offer| offer.1.clone());
            let (before, after) = (self.at(time, c, m.from), self.at(time + 1, c, m.to));
            solver.assert(taken.implies(all([any(causes), before, after])));
        }
        let places = self.places[time][c].iter().zip(&self.places[time + 1][c]);
        for (state, (now, then)) in places.enumerate() {
            solver.assert(any([
                now.not(),
                then.clone(),
                taken(&|m| m.from.index() == state && m.to != m.from),
            ]));
            solver.assert(any([
                now.clone(),
                then.not(),
                taken(&|m| m.to.index() == state && m.to != m.from),
            ]));
        }
    }

    pub fn depth(&self) -> usize {
        self.fires.len()
    }

    fn at(&self, time: usize, component: usize, state: StateId) -> Bool {
        self.places[time][component][state.index()].clone()
    }

    pub fn is_in(&self, time: usize, component: usize, states: StateSet) -> Bool {
        any(states.iter().map(|state| self.at(time, component, state)))
    }

    /// That the run is this one, which has as many steps as the unrolling.
    pub fn follows(&self, start: &[StateId], steps: &[Transition]) -> Bool {
        let mut facts: Vec<Bool> =
            (0..).zip(start).map(|(c, &state)| self.at(0, c, state)).collect();
        for (time, step) in steps.iter().enumerate() {
            let action = self.actions.iter().position(|action| {
                let components = step.shifts.iter().map(|shift| shift.component);
                action.interaction == step.interaction
                    && components.eq(action.ports.iter().map(|p| p.0))
            });
            facts.push(Bool::from_bool(action.is_some()));
            let fires = self.fires[time].iter().enumerate();
            facts.extend(fires.map(|(a, f)| if Some(a) == action { f.clone() } else { f.not() }));
            for &Shift { component, from, to } in &step.shifts {
                facts.extend([self.at(time, component, from), self.at(time + 1, component, to)]);
            }
        }
        all(facts)
    }

    /// The start and the steps of a model.
    pub fn trace(&self, holds: &impl Fn(&Bool) -> bool) -> (Marking, Vec<Transition>) {
        let state = |time: usize, c: usize| {
            StateId::new(self.places[time][c].iter().position(holds).unwrap_or(0))
        };
        let fired = self.fires.iter().enumerate().flat_map(|(time, fires)| {
            let actions = self.actions.iter().zip(fires);
            actions.filter(|(_, fires)| holds(fires)).map(move |(action, _)| (time, action))
        });
        let steps = fired.map(|(time, action)| {
            let shift = |c| Shift { component: c, from: state(time, c), to: state(time + 1, c) };
            let shifts = action.ports.iter().map(|&(c, _)| shift(c)).collect();
            Transition { interaction: action.interaction, shifts }
        });
        ((0..self.instance.size()).map(|c| state(0, c)).collect(), steps.collect())
    }
}
