//! The moves of the clients and the hub, which keep the counters right unless there is a mistake.

use super::counter::{Counter, Kind, number_variable, require};
use super::{CAPACITY, CLIENT, HUB, THRESHOLD};
use crate::rng::Rng;
use crate::spec::{Argument, Expr, Final, Move, Op, Part, Spec, Type, Update, Who};

const ZERO: Expr = Expr::Number(0);
const ONE: Expr = Expr::Number(1);

struct Builder<'a> {
    rng: &'a mut Rng,
    spec: &'a mut Spec,
    counters: Vec<Counter>,
    /// Whether atoms wire the clients to the hub, or any client may take part.
    who: Who,
    has_threshold: bool,
}

/// Gives both component types their states, variables and moves, and returns the hub's counters.
pub fn add(rng: &mut Rng, spec: &mut Spec, has_threshold: bool) -> Vec<Counter> {
    let states = rng.pick(&[2, 3, 3, 3, 4]);
    spec.components[CLIENT].states = states;
    spec.components[HUB].states = rng.pick(&[0, 0, 2]);
    let mut kinds = vec![rng.pick(&[Kind::Pool, Kind::Pool, Kind::Pool, Kind::Tally, Kind::Tally])];
    if rng.chance(10) {
        kinds = vec![Kind::Ring];
    } else if rng.chance(35) {
        kinds.push(rng.pick(&[Kind::Pool, Kind::Tally]));
    }
    let hub = &mut spec.components[HUB];
    let counters = kinds.iter().map(|&kind| Counter::new(rng, kind, hub, states)).collect();
    let who = if rng.chance(25) { Who::Named } else { Who::Any };
    let mut builder = Builder { rng, spec, counters, who, has_threshold };
    builder.add_life_cycle(states);
    if kinds[0] != Kind::Ring {
        match builder.rng.below(10) {
            0 | 1 => builder.add_borrowing(),
            2 => builder.add_reset(states),
            _ => {}
        }
        builder.add_mistake();
    }
    builder.counters
}

impl Builder<'_> {
    /// A client goes round its states, or through them once as a voter does, with some shortcuts.
    fn add_life_cycle(&mut self, states: usize) {
        let goes_round = self.rng.chance(75);
        let mut edges: Vec<_> = (1..states).map(|to| (to - 1, to)).collect();
        if goes_round {
            edges.push((states - 1, 0));
        } else {
            self.spec.components[CLIENT]
                .finals
                .push(Final { states: vec![states - 1], guard: None });
            self.spec.components[HUB]
                .finals
                .push(Final { states: Vec::new(), guard: Some(Expr::Bool(true)) });
        }
        for _ in 0..self.rng.below(3) {
            let edge = (self.rng.below(states), self.rng.below(states));
            if !edges.contains(&edge) && (goes_round || edge.0 < edge.1) {
                edges.push(edge);
            }
        }
        edges.into_iter().for_each(|(from, to)| self.add_edge(from, to));
        if self.spec.components[HUB].states > 0 {
            for (from, to) in [(0, 1), (1, 0)] {
                let guard = self.rng.chance(70).then(|| self.test());
                self.spec.components[HUB].moves.push(Move { guard, ..Move::plain(from, None, to) });
            }
        }
    }

    fn add_edge(&mut self, from: usize, to: usize) {
        let mut hub = Move::default();
        for counter in &self.counters {
            let more = counter.weights[to] - counter.weights[from];
            if more != 0 {
                counter.record(self.rng, &mut hub, more > 0, Expr::Number(more.abs()));
            }
        }
        if self.rng.chance(if from == 0 { 8 } else { 25 }) {
            require(&mut hub, self.test());
        }
        if self.spec.components[HUB].states > 0 && self.rng.chance(35) {
            hub.states = Some((vec![self.rng.below(2)], self.rng.below(2)));
        }
        let client = Move::plain(from, None, to);
        if hub.guard.is_none() && hub.updates.is_empty() && hub.states.is_none() {
            self.spec.components[CLIENT].moves.push(client);
        } else {
            self.join(client, hub);
        }
    }

    /// A test of one of the hub's counters.
    fn test(&mut self) -> Expr {
        let counted = self.counters[self.rng.below(self.counters.len())].counted(Expr::Variable);
        match self.rng.below(if self.has_threshold { 8 } else { 4 }) {
            0 => counted.op(Op::Eq, self.rng.pick(&[ZERO, CAPACITY])),
            1 => counted.op(Op::Lt, CAPACITY),
            2 => Expr::Number(2).op(Op::Mul, counted).op(Op::Gt, CAPACITY),
            3 => counted.op(self.rng.pick(&[Op::Le, Op::Ge]), ONE),
            _ => counted.op(self.rng.pick(&[Op::Ge, Op::Ge, Op::Le]), THRESHOLD),
        }
    }

    /// Adds the two moves on a new port each, and an interaction between them.
    fn join(&mut self, client: Move, hub: Move) -> &mut Vec<Part> {
        let port = self.spec.interactions.len();
        let values = vec![0; client.arguments.len()];
        let mut parts = Vec::new();
        for (ty, line) in [(CLIENT, client), (HUB, hub)] {
            self.spec.components[ty].moves.push(Move { port: Some(port), ..line });
            parts.push(Part { who: self.who, values: values.clone(), ..Part::named(ty, port) });
        }
        if self.rng.chance(10) {
            parts.reverse();
        }
        self.spec.interactions.push(parts);
        &mut self.spec.interactions[port]
    }

    /// Lets a client borrow units one by one, and give them back one by one or all at once.
    fn add_borrowing(&mut self) {
        self.counters[0].clients_borrow = true;
        let (most, borrowed) =
            (self.rng.pick(&[CAPACITY, CAPACITY, Expr::Number(2)]), Expr::Variable(0));
        self.spec.components[CLIENT].variables.push(number_variable(most.clone(), ZERO));
        for (lends, op, test, bound) in
            [(true, Op::Add, Op::Lt, most.clone()), (false, Op::Sub, Op::Gt, ZERO)]
        {
            let (mut client, mut hub) = (Move::default(), Move::default());
            let state = self.rng.below(self.spec.components[CLIENT].states);
            client.states = self.rng.chance(60).then(|| (vec![state], state));
            require(&mut client, borrowed.clone().op(test, bound));
            if lends || self.rng.chance(60) {
                client.updates.push(Update { variable: 0, op: Some(op), value: ONE });
                self.counters[0].record(self.rng, &mut hub, lends, ONE);
            } else {
                client.arguments.push(Argument::Offer(borrowed.clone()));
                client.updates.push(Update { variable: 0, op: None, value: ZERO });
                hub.arguments.push(Argument::Take(Type::Range(ZERO, most.clone())));
                self.counters[0].record(self.rng, &mut hub, false, Expr::Taken(0));
            }
            self.join(client, hub);
        }
    }

    /// Lets the hub send every client back to its start, and reset its counters.
    fn add_reset(&mut self, states: usize) {
        let variables = self.spec.components[HUB].variables.iter().enumerate();
        let updates = variables.filter_map(|(variable, declared)| {
            Some(Update { variable, op: None, value: declared.start.clone()? })
        });
        let hub = Move { updates: updates.collect(), guard: Some(self.test()), ..Move::default() };
        let (who, first) = self.rng.pick(&[(Who::All, 0), (Who::AllReady, 1)]);
        let client = Move { states: Some(((first..states).collect(), 0)), ..Move::default() };
        let parts = self.join(client, hub);
        parts.sort_by_key(|part| part.ty != HUB);
        (parts[0].who, parts[1].who) = (Who::Any, who);
    }

    /// In some designs, adds an internal move of the hub that is harmless for the least choices.
    fn add_mistake(&mut self) {
        let (late, counter) = (Expr::Number(self.rng.pick(&[2, 3, 3, 4])), &self.counters[0]);
        let hub = &mut self.spec.components[HUB];
        let mut line = Move::default();
        match self.rng.below(100) {
            // The counter goes wrong once so many units are out, or once the capacity is so large.
            chance @ 0..16 => {
                let what = if chance < 10 { counter.counted(Expr::Variable) } else { CAPACITY };
                require(&mut line, what.op(Op::Ge, late));
                let lends = self.rng.chance(50);
                counter.record(self.rng, &mut line, lends, ONE);
            }
            // The capacity is copied to a variable that is too narrow for the larger ones.
            16..22 => {
                let variable = hub.variables.len();
                hub.variables.push(number_variable(late, ZERO));
                line.updates.push(Update { variable, op: None, value: CAPACITY });
            }
            _ => return,
        }
        hub.moves.push(line);
    }
}
