//! Two cheap and exact ways to see that different trees have one instance.

use rustc_hash::FxHashSet;

use crate::grammar::{Body, Grammar, ProductionId};
use crate::instance::{Instance, Interaction};
use crate::system::InteractionTypeId;
use crate::tuning::caches::REMEMBERED_BYTES;

/// Whether the production is a `C <- C * C` for which `(a * b) * c` is `a * (b * c)`.
pub(super) fn is_associative(grammar: &Grammar, id: ProductionId) -> bool {
    let production = &grammar[id];
    let body = &grammar[production.body];
    let arity = grammar[body.head].parameters.len();
    production.callees == [production.head; 2]
        && body.components.is_empty()
        && nested(body, arity, 0) == nested(body, arity, 1)
}

/// The body with itself in place of one call: the arguments of the three calls that are left, and
/// the interactions. Variables are numbered by where they first occur among those arguments.
fn nested(
    body: &Body,
    arity: usize,
    call: usize,
) -> (Vec<usize>, Vec<(InteractionTypeId, Vec<usize>)>) {
    let count = body.variables.len();
    let outer: Vec<usize> = (0..count).collect();
    let passed = body.calls[call].args.iter().map(|var| var.index());
    let inner: Vec<usize> = passed.chain(count..2 * count - arity).collect();
    let calls = match call {
        0 => [(&inner, 0), (&inner, 1), (&outer, 1)],
        _ => [(&outer, 0), (&inner, 0), (&inner, 1)],
    };
    let args = calls.iter().flat_map(|&(s, c)| body.calls[c].args.iter().map(|v| s[v.index()]));
    let args: Vec<usize> = (0..arity).chain(args).collect();
    let number = |name: usize| args.iter().position(|&arg| arg == name).unwrap_or(usize::MAX);
    let mut interactions = Vec::new();
    for store in [&outer, &inner] {
        for atom in &body.interactions {
            let participants = atom.args.iter().map(|var| number(store[var.index()]));
            interactions.push((atom.ty, participants.collect()));
        }
    }
    interactions.sort_unstable();
    (args.iter().map(|&name| number(name)).collect(), interactions)
}

/// The first instances of one size, each in full, up to the order of its interactions.
#[derive(Debug, Default)]
pub(super) struct Seen {
    instances: FxHashSet<Box<[u32]>>,
    pub bytes: usize,
}

impl Seen {
    /// Whether the instance is surely one that was seen before.
    pub fn repeats(&mut self, instance: &Instance) -> bool {
        let mut key: Vec<u32> =
            Vec::with_capacity(3 * (instance.size() + instance.interactions().len()));
        for (at, component) in instance.components().iter().enumerate() {
            let starts = instance.local_starts(at);
            key.extend([component.ty.index() as u32, starts.len() as u32]);
            key.extend(starts.iter().map(|local| local.index() as u32));
        }
        let mut interactions: Vec<&Interaction> = instance.interactions().iter().collect();
        interactions.sort_unstable_by_key(|&i| (&i.components, i.ty));
        for interaction in interactions {
            key.push(interaction.ty.index() as u32);
            key.extend(interaction.components.iter().map(|&component| component as u32));
        }
        let bytes = self.bytes + 4 * key.len() + 64;
        if self.instances.contains(&key[..]) {
            return true;
        } else if bytes <= REMEMBERED_BYTES {
            self.instances.insert(key.into());
            self.bytes = bytes;
        }
        false
    }
}
