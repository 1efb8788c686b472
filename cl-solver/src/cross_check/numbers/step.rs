//! Every step keeps the lemmas. Any components may take the parts that atoms or scopes would assign.

use cl_core::system::symbolic::{Interaction, Move, Pattern};
use cl_core::system::{ComponentTypeId, Part, PortId, Role, Scope};

use super::marking::{Bulk, Local, Marking};
use super::{Checker, Refusal};
use crate::arithmetic::{Formula, Linear};

/// An interaction, or the internal steps of one type.
pub(super) struct Action<'a> {
    pub name: &'a str,
    pub interaction: Option<&'a Interaction>,
    /// The values that it carries, with a new variable for each that is not fixed.
    pub values: Vec<Linear>,
    /// Whether the named parts can be taken by any components of their types, so that wiring does
    /// not matter.
    pub joins_any: bool,
    pub parts: Vec<ActionPart<'a>>,
}

pub(super) struct ActionPart<'a> {
    pub ty: ComponentTypeId,
    pub role: Role,
    pub scope: Scope,
    /// Each with its position among the moves of the type.
    pub moves: Vec<(usize, &'a Move)>,
    pub carried: Vec<Linear>,
}

/// A part that is not taken singly, with how many take it.
struct Broadcast<'a> {
    part: &'a ActionPart<'a>,
    takers: Linear,
    /// Those that have been moved so far, which in the end must equal `takers`.
    counted: Linear,
}

impl<'a> Checker<'a> {
    pub(super) fn actions(&mut self) -> Result<Vec<Action<'a>>, Refusal> {
        let spec = self.spec;
        let on = |ty: ComponentTypeId, port: Option<PortId>| {
            spec[ty].moves.iter().enumerate().filter(|(_, m)| m.port == port).collect()
        };
        let mut actions = Vec::new();
        for (id, interaction) in spec.interactions.iter().enumerate() {
            let mut values = Vec::new();
            for fixed in &interaction.fixed {
                values.push(match fixed {
                    Some(fixed) => self.constant(&fixed.expr)?,
                    None => self.f.natural().into(),
                });
            }
            let taking = |&Part { ty, port, role, scope, values: ref positions, .. }: &Part| {
                let carried = positions.iter().map(|&at| values[at].clone()).collect();
                ActionPart { ty, role, scope, moves: on(ty, Some(port)), carried }
            };
            let parts = interaction.parts.iter().map(taking).collect();
            actions.push(Action {
                name: &interaction.name,
                interaction: Some(interaction),
                joins_any: self.joins_any(id),
                parts,
                values,
            });
        }
        for ty in self.types() {
            let part = ActionPart {
                ty,
                role: Role::Any,
                scope: Scope::Everywhere,
                moves: on(ty, None),
                carried: Vec::new(),
            };
            if !part.moves.is_empty() {
                actions.push(Action {
                    name: &spec[ty].name,
                    interaction: None,
                    joins_any: true,
                    parts: vec![part],
                    values: Vec::new(),
                });
            }
        }
        Ok(actions)
    }

    /// Whether every choice of named participants has its atom, as in a star. That is so if all but one
    /// are lone, and each component of the remaining type is placed beside an atom that names it.
    fn joins_any(&self, interaction: usize) -> bool {
        let types: Vec<_> =
            self.spec.interactions[interaction].ports.iter().map(|port| port.0).collect();
        let crowds = types.iter().filter(|&&ty| !self.is_lone(ty)).count();
        let has_atoms = |position: usize| {
            self.bodies.iter().all(|body| {
                let atoms = body.interactions.iter().filter(|atom| atom.ty.index() == interaction);
                let joined: Vec<_> = atoms.map(|atom| atom.args[position]).collect();
                let mut placed =
                    body.components.iter().filter(|atom| atom.filter.ty == types[position]);
                placed.all(|atom| joined.contains(&atom.var))
            })
        };
        let is_only_crowd = |position: usize| crowds == usize::from(!self.is_lone(types[position]));
        types.is_empty() || (0..types.len()).any(|at| is_only_crowd(at) && has_atoms(at))
    }

    pub(super) fn check_steps(&mut self, lemmas: &[Pattern]) -> Result<(), Refusal> {
        if lemmas.is_empty() {
            return Ok(());
        }
        let any = self.any_marking()?;
        for action in self.actions()? {
            let (mut with_singles, mut busy, mut moved) = (any.clone(), Vec::new(), Vec::new());
            for part in action.parts.iter().filter(|part| part.role.is_single()) {
                let mut sources =
                    part.moves.iter().flat_map(|(_, m)| &m.states).map(|&(from, _)| from);
                let only_source = sources.next().filter(|&first| sources.all(|from| from == first));
                let at = self.single_out(&mut with_singles, part.ty, only_source, &busy)?;
                let (can, after) = self.any_move(&with_singles.singles[at].local, part)?;
                with_singles.facts.push(can);
                busy.push(at);
                moved.push(after);
            }
            for (own, before) in self.with_bystanders(&with_singles, lemmas)? {
                let mut after = before.clone();
                busy.iter()
                    .zip(&moved)
                    .for_each(|(&at, local)| after.singles[at].local = local.clone());
                self.broadcast(&action, &busy, &mut after)?;
                let (old, new) = (self.matches(lemmas, &before)?, self.matches(own, &after)?);
                // A match that was there before the step is ruled out by the induction hypothesis.
                let breaks = self.f.or(new.into_iter().filter(|new| !old.contains(new)));
                if breaks != Formula::FALSE {
                    after.facts.push(self.keeps(lemmas, &before)?);
                }
                after.facts.push(breaks);
                self.show_impossible(&after.facts, || {
                    format!("each step of {} keeps the lemmas", action.name)
                })?;
            }
        }
        Ok(())
    }

    /// That a component takes one of the moves of a part, and what it then becomes.
    fn any_move(&mut self, before: &Local, part: &ActionPart) -> Result<(Formula, Local), Refusal> {
        let mut so_far: Option<(Formula, Local)> = None;
        for (_, written) in &part.moves {
            let (can, after) = self.effect(before, written, &part.carried)?;
            so_far = Some(match so_far {
                None => (can, after),
                Some((could, otherwise)) => {
                    let is_picked = self.f.boolean();
                    (self.f.ite(is_picked, can, could), self.either(is_picked, &after, &otherwise))
                }
            });
        }
        Ok(so_far.unwrap_or_else(|| (Formula::FALSE, before.clone())))
    }

    fn either(&mut self, condition: Formula, then: &Local, otherwise: &Local) -> Local {
        let fields = then
            .fields
            .iter()
            .zip(&otherwise.fields)
            .map(|(a, b)| self.f.choose(condition, a, b))
            .collect();
        Local {
            ty: then.ty,
            state: self.f.choose(condition, &then.state, &otherwise.state),
            fields,
        }
    }

    /// Moves everybody but the `busy` singles, as the parts that are not taken singly allow.
    fn broadcast(
        &mut self,
        action: &Action,
        busy: &[usize],
        marking: &mut Marking,
    ) -> Result<(), Refusal> {
        for ty in self.types() {
            let parts = action.parts.iter().filter(|part| part.ty == ty && !part.role.is_single());
            let mut parts: Vec<Broadcast> = parts
                .map(|part| Broadcast { part, takers: self.f.natural().into(), counted: 0.into() })
                .collect();
            if parts.is_empty() {
                continue;
            }
            for (_, single) in marking
                .singles
                .iter_mut()
                .enumerate()
                .filter(|(at, s)| s.local.ty == ty && !busy.contains(at))
            {
                let before = single.local.clone();
                let mut cases = vec![!single.is_present, self.may_stay(&before, &parts)?];
                for Broadcast { part, counted, .. } in &mut parts {
                    let ((can, after), takes) = (self.any_move(&before, part)?, self.f.boolean());
                    let can = self.f.and([can, single.is_present]);
                    marking.facts.push(self.f.implies(takes, can));
                    *counted += self.f.choose(takes, 1, 0);
                    single.local = self.either(takes, &after, &single.local);
                    cases.push(takes);
                }
                marking.facts.push(self.f.or(cases));
            }
            let (own, others) =
                std::mem::take(&mut marking.bulks).into_iter().partition(|bulk| bulk.ty == ty);
            marking.bulks = others;
            for bulk in own {
                self.divide(bulk, &mut parts, marking)?;
            }
            for Broadcast { part, takers, counted } in parts {
                marking.facts.push(self.f.eq(&takers, counted));
                marking.facts.extend((part.role == Role::AnyReady).then(|| self.f.le(takers, 1)));
            }
        }
        Ok(())
    }

    /// That a component may take none of these parts. One with a scope may always pass it over.
    fn may_stay(&mut self, local: &Local, parts: &[Broadcast]) -> Result<Formula, Refusal> {
        let mut needs = Vec::new();
        for Broadcast { part, takers, .. } in
            parts.iter().filter(|each| each.part.scope == Scope::Everywhere)
        {
            let effects = part
                .moves
                .iter()
                .map(|(_, written)| Ok(self.effect(local, written, &part.carried)?.0));
            let moves: Vec<Formula> = effects.collect::<Result<_, Refusal>>()?;
            let (has_move, is_taken) = (self.f.or(moves), self.f.ge(takers, 1));
            needs.push(match part.role {
                Role::AnyReady => self.f.implies(has_move, is_taken),
                Role::AllReady => !has_move,
                _ => Formula::FALSE,
            });
        }
        Ok(self.f.and(needs))
    }

    /// Adds a bulk for each move and each cell that some of this one go to, and one for those who stay.
    fn divide(
        &mut self,
        mut left: Bulk,
        parts: &mut [Broadcast],
        marking: &mut Marking,
    ) -> Result<(), Refusal> {
        let (ty, cell, facts) = (left.ty, left.cell, &mut marking.facts);
        for Broadcast { part, counted, .. } in parts.iter_mut() {
            for (_, written) in &part.moves {
                for target in 0..self.layouts[ty.index()].cells.len() {
                    let (one, is_there) = self.any_local_in(ty, cell)?;
                    let (can, after) = self.effect(&one, written, &part.carried)?;
                    if can == Formula::FALSE {
                        break;
                    }
                    let goes = [is_there, can, self.is_in_cell(&after, target)?];
                    let goes = self.f.and(goes);
                    if goes == Formula::FALSE {
                        continue;
                    }
                    let size = Linear::from(self.f.natural());
                    let leaving = self.bulk(ty, cell, size.clone(), None, facts)?;
                    let arriving = self.bulk(ty, target, size, None, facts)?;
                    self.witness(&leaving, &one, goes, facts);
                    self.witness(&arriving, &after, goes, facts);
                    for (sum, value) in arriving.sums.iter().zip(&after.fields) {
                        facts.extend(leaving.total(value, &one).map(|exact| self.f.eq(sum, exact)));
                    }
                    *counted += &leaving.size;
                    left.size.add_multiple(-1, &leaving.size);
                    left.sums
                        .iter_mut()
                        .zip(&leaving.sums)
                        .for_each(|(sum, gone)| sum.add_multiple(-1, gone));
                    marking.bulks.push(arriving);
                }
            }
        }
        let (one, is_there) = self.any_local_in(ty, cell)?;
        let stays = [is_there, self.may_stay(&one, parts)?];
        let (stays, staying) =
            (self.f.and(stays), self.bulk(ty, cell, left.size, Some(left.sums), facts)?);
        self.witness(&staying, &one, stays, facts);
        marking.bulks.push(staying);
        Ok(())
    }

    /// Makes `one` a component of the bulk of which `holds` is true, unless the bulk is empty.
    fn witness(&mut self, bulk: &Bulk, one: &Local, holds: Formula, facts: &mut Vec<Formula>) {
        let (is_used, is_alone) = (self.f.ge(&bulk.size, 1), self.f.eq(&bulk.size, 1));
        facts.push(self.f.implies(is_used, holds));
        for (sum, value) in bulk.sums.iter().zip(&one.fields) {
            let is_own = self.f.eq(sum, value);
            facts.push(self.f.implies(is_alone, is_own));
        }
    }
}
