//! Random component types, whose moves keep every value in its range.

use super::data::{self, Names};
use super::interactions::Port;
use crate::naive::{Machine, Model};
use crate::rng::Rng;
use crate::spec::{Argument, ComponentType, Expr, Final, Move, Op, Spec, Type, Update, Variable};

/// Gives each component type states, variables and `final` lines, and no moves.
pub fn declare(rng: &mut Rng, spec: &mut Spec) {
    for ty in 0..spec.components.len() {
        let sizes =
            [(2, 0), (3, 0), (3, 0), (4, 0), (0, 1), (0, 2), (1, 1), (2, 1), (2, 1), (3, 1)];
        let (states, variables) = rng.pick(&sizes);
        let variables = (0..variables).map(|_| {
            let ty = data::any_type(rng, spec);
            Variable { start: rng.chance(85).then(|| data::literal(rng, spec, &ty)), ty }
        });
        spec.components[ty] =
            ComponentType { states, variables: variables.collect(), ..ComponentType::default() };
        for _ in 0..rng.pick(&[0, 0, 0, 1, 1, 2]) {
            let filter = data::filter(rng, spec, ty);
            spec.components[ty]
                .finals
                .push(Final { states: filter.states, guard: filter.condition });
        }
    }
}

/// Gives each port its moves, and each component type a few internal ones.
pub fn add_moves(rng: &mut Rng, spec: &mut Spec, ports: &[Port], with: &[(usize, Expr)]) {
    let constants = [&[], with].map(|with| Model::new(spec, with).expect("no move yet").constants);
    let mut wanted = Vec::new();
    for port in ports {
        wanted.extend(vec![(port.ty, Some(port)); rng.pick(&[1, 1, 1, 2, 2, 3])]);
    }
    for ty in 0..spec.components.len() {
        wanted.extend(vec![(ty, None); rng.pick(&[0, 0, 0, 1, 1, 2])]);
    }
    for (ty, port) in wanted {
        let line = loop {
            let moves = vec![any_move(rng, spec, ty, port)];
            let mut alone = ComponentType { moves, ..spec.components[ty].clone() };
            if constants.iter().all(|constants| Machine::new(spec, constants, &alone).is_some()) {
                break alone.moves.remove(0);
            }
        };
        spec.components[ty].moves.push(line);
    }
}

fn any_move(rng: &mut Rng, spec: &Spec, ty: usize, port: Option<&Port>) -> Move {
    let ComponentType { states, variables, .. } = &spec.components[ty];
    let mut line = Move { port: port.map(|port| port.number), ..Move::default() };
    if *states > 0 && rng.chance(if variables.is_empty() { 96 } else { 80 }) {
        line.states = Some((data::states(rng, spec, ty), rng.below(*states)));
    }
    let mut names = Names::of(spec, ty);
    for (at, value) in port.iter().flat_map(|port| &port.values).enumerate() {
        if rng.chance(50) {
            line.arguments.push(Argument::Offer(Names::of(spec, ty).value(rng, value)));
            continue;
        }
        let other = Some(data::any_type(rng, spec)).filter(|other| other.agrees(value));
        let taken = other.unwrap_or_else(|| value.clone());
        names.all.push((Expr::Taken(at), taken.clone()));
        line.arguments.push(Argument::Take(taken));
    }
    let guarded = if names.all.is_empty() { 10 } else { 45 };
    line.guard = rng.chance(guarded).then(|| names.condition(rng));
    for _ in 0..rng.pick(&[0, 1, 1, 1, 2]) {
        let Some(variable) = rng.any(0..variables.len()) else { break };
        let update = match &variables[variable].ty {
            Type::Range(low, high) if rng.chance(50) => {
                let (op, test, bound) =
                    rng.pick(&[(Op::Add, Op::Lt, high), (Op::Sub, Op::Gt, low)]);
                let room = Expr::Variable(variable).op(test, bound.clone());
                line.guard = Some(line.guard.into_iter().fold(room, |a, b| a.op(Op::And, b)));
                Update { variable, op: Some(op), value: Expr::Number(1) }
            }
            ty => {
                let value = Some(names.value(rng, ty)).filter(|v| *v != Expr::Variable(variable));
                Update {
                    variable,
                    op: None,
                    value: value.unwrap_or_else(|| data::literal(rng, spec, ty)),
                }
            }
        };
        line.updates.push(update);
    }
    line
}
