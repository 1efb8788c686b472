//! Joins the moves between classes into transitions. No other part of the prover looks at roles.

use cl_core::system::symbolic::Interaction;
use cl_core::system::{InteractionTypeId, Kind, Part, Role, Scope};

use super::classes::PortMove;
use super::parikh::ParikhImage;
use super::{Abstraction, Move, Obstacle, Party, Share, Terms, Transition};
use crate::arithmetic::{Formula, Formulas, Linear, Substitution};
use crate::budget::Meter;
use crate::tuning::numbers::{MOST_CASES, MOST_MOVES};

/// `moves` is by component type.
pub(super) fn transitions(
    abstraction: &Abstraction,
    parikh: &ParikhImage,
    moves: &[Vec<PortMove>],
    f: &mut Formulas,
    meter: &mut Meter,
) -> Result<Vec<Transition>, Obstacle> {
    let (spec, mut all) = (abstraction.spec, Vec::new());
    for (id, interaction) in spec.interactions.iter().enumerate() {
        let on_port = |part: &Part| -> Vec<&PortMove> {
            let is_on_port =
                |m: &&PortMove| spec[part.ty].moves[m.between.written].port == Some(part.port);
            moves[part.ty.index()].iter().filter(is_on_port).collect()
        };
        let options: Vec<Vec<&PortMove>> = interaction.parts.iter().map(on_port).collect();
        let is_star = parikh.wires_everybody(abstraction, InteractionTypeId::new(id));
        for values in cases(abstraction, interaction, &options, f)? {
            meter.tick(50 * options.iter().map(Vec::len).sum::<usize>())?;
            let parts = interaction.parts.iter().zip(&options);
            let mut parties: Vec<Party> =
                parts.map(|(part, moves)| party(part, is_star, moves, &values, f)).collect();
            parties.sort_by_key(|party| party.share != Share::Single);
            let open = values.iter().zip(&interaction.fixed).filter(|(_, fixed)| fixed.is_none());
            let open = open.filter_map(|(value, _)| Some(value.terms().first()?.0)).collect();
            let transition =
                Transition { interaction: Some(InteractionTypeId::new(id)), open, parties };
            if transition.singles().iter().all(|party| !party.moves.is_empty()) {
                all.push(transition);
            }
        }
        if all.len() > MOST_MOVES {
            return Err(Obstacle::OutOfReach);
        }
    }
    for (ty, moves) in abstraction.type_ids().zip(moves) {
        for (at, _) in spec[ty].moves.iter().enumerate().filter(|(_, m)| m.port.is_none()) {
            let moves: Vec<Move> =
                moves.iter().map(|m| &m.between).filter(|m| m.written == at).cloned().collect();
            if !moves.is_empty() {
                let parties = vec![Party { ty, share: Share::Single, is_wired: false, moves }];
                all.push(Transition { interaction: None, open: Vec::new(), parties });
            }
        }
    }
    Ok(all)
}

/// The values of each transition of an interaction. A value is listed if it is a `bool` or an enum,
/// or if some participant only ever offers plain numbers for it. Any other is a new variable.
fn cases(
    abstraction: &Abstraction,
    interaction: &Interaction,
    options: &[Vec<&PortMove>],
    f: &mut Formulas,
) -> Result<Vec<Vec<Linear>>, Obstacle> {
    let mut cases = vec![Vec::new()];
    for (at, ((_, kind), fixed)) in interaction.values.iter().zip(&interaction.fixed).enumerate() {
        let singles =
            interaction.parts.iter().zip(options).filter(|(part, _)| part.role.is_single());
        let mut offers = singles.filter_map(|(part, moves)| {
            let position = part.values.iter().position(|&value| value == at)?;
            moves.iter().map(|m| m.values[position].as_constant()).collect::<Option<Vec<i64>>>()
        });
        let mut listed = offers.next().or_else(|| match kind {
            Kind::Bool => Some(vec![0, 1]),
            Kind::Enum(id) => {
                Some((0..abstraction.spec.enums[id.index()].values.len() as i64).collect())
            }
            Kind::Number => None,
        });
        if let Some(listed) = &mut listed {
            listed.sort_unstable();
            listed.dedup();
        }
        let values: Vec<Linear> = match (fixed, listed) {
            (Some(fixed), _) => {
                vec![Terms::of_constants(&abstraction.constants).number(f, &fixed.expr)?]
            }
            (None, Some(listed)) if cases.len() * listed.len() <= MOST_CASES => {
                listed.into_iter().map(Linear::from).collect()
            }
            (None, _) => vec![f.natural().into()],
        };
        let longer =
            |case: &Vec<Linear>, value: &Linear| [&case[..], std::slice::from_ref(value)].concat();
        cases =
            cases.iter().flat_map(|case| values.iter().map(|value| longer(case, value))).collect();
    }
    Ok(cases)
}

fn party(
    part: &Part,
    is_star: bool,
    options: &[&PortMove],
    values: &[Linear],
    f: &mut Formulas,
) -> Party {
    let carried: Vec<&Linear> = part.values.iter().map(|&at| &values[at]).collect();
    let moves = options.iter().map(|option| carrying(option, &carried, f));
    Party {
        ty: part.ty,
        share: match part.role {
            Role::Named(_) | Role::Any => Share::Single,
            Role::All => Share::All,
            Role::AllReady => Share::AllReady,
            Role::AnyReady => Share::AnyReady,
        },
        is_wired: matches!(part.role, Role::Named(_)) && !is_star
            || part.scope != Scope::Everywhere,
        moves: moves.filter(|m| m.guard != Formula::FALSE).collect(),
    }
}

/// The move, when its port carries these values.
fn carrying(option: &PortMove, carried: &[&Linear], f: &mut Formulas) -> Move {
    if carried.is_empty() {
        return option.between.clone();
    }
    let mut taken = Substitution::default();
    for &var in &option.taken {
        if let Some(at) = option.values.iter().position(|value| *value == var.into()) {
            taken.set(var, carried[at]);
        }
    }
    let mut guard = vec![f.substitute(option.between.guard, &mut taken)];
    for (value, &carried) in option.values.iter().zip(carried) {
        let value = f.substitute_in(value, &mut taken);
        guard.push(f.eq(value, carried));
    }
    let updates =
        option.between.updates.iter().map(|new| f.substitute_in(new, &mut taken)).collect();
    Move { guard: f.and(guard), updates, ..option.between }
}
