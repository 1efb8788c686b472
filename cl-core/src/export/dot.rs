//! An instance as a Graphviz graph.

use std::fmt::{self, Write};

use super::text::printable;
use crate::instance::{Instance, Interaction};
use crate::lower::{Among, Ranges, part_text};
use crate::wording::abridge;

/// Graphviz refuses a node that is too large, so a label is broken into lines, and some left out.
const COLUMNS: usize = 60;
const LINES: usize = 30;
/// Lines to components that no atom names, past which none is drawn.
const DOTTED: usize = 1_000;

impl Instance {
    /// The architecture in Graphviz's DOT language, with `title` as its caption.
    ///
    /// A component is a node with its start states. An interaction of two components is an arrow
    /// from the first to the second, and any other is a box joined to each participant. The box
    /// lists the parts that no atom names, and has a dotted line to each who could take one.
    pub fn to_dot(&self, title: &str) -> String {
        Dot { instance: self, title }.to_string()
    }
}

struct Dot<'a> {
    instance: &'a Instance,
    title: &'a str,
}

impl fmt::Display for Dot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "digraph instance {{")?;
        writeln!(f, "  graph [label={}, labelloc=t, fontname=Helvetica];", Quoted(self.title))?;
        writeln!(f, "  node [fontname=Helvetica, shape=box, style=rounded];")?;
        writeln!(f, "  edge [fontname=Helvetica, fontsize=10];")?;
        for c in 0..self.instance.size() {
            let starts = wrapped(&self.instance.starts_text(c));
            let label = format!("{}\n{starts}", self.instance.component_name(c));
            writeln!(f, "  c{c} [label={}];", Quoted(&label))?;
        }
        for (i, interaction) in self.instance.interactions().iter().enumerate() {
            self.interaction(f, i, interaction)?;
        }
        self.unnamed_participants(f)?;
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn interaction(&self, f: &mut impl Write, i: usize, interaction: &Interaction) -> fmt::Result {
        let system = self.instance.system();
        let ty = &system[interaction.ty];
        let unnamed = ty.parts.iter().filter(|part| !matches!(Among::of(part), Among::Atom(_)));
        let label =
            unnamed.fold(ty.name.clone(), |text, part| text + "\n" + &part_text(system, ty, part));
        let name = Quoted(&label);
        let line = if interaction.can_fire() { "solid" } else { "dashed" };
        if let [from, to] = interaction.components[..]
            && !ty.has_unnamed_parts()
        {
            return writeln!(f, "  c{from} -> c{to} [label={name}, style={line}];");
        }
        writeln!(f, "  i{i} [label={name}, style={line}, fontsize=10, width=0, height=0];")?;
        for (position, (&c, &(owner, port))) in
            interaction.components.iter().zip(&ty.ports).enumerate()
        {
            let port = Quoted(&system[owner].ports[port.index()]);
            let ends =
                if position == 0 { format!("c{c} -> i{i}") } else { format!("i{i} -> c{c}") };
            writeln!(f, "  {ends} [label={port}, style={line}, dir=none];")?;
        }
        Ok(())
    }

    fn unnamed_participants(&self, f: &mut impl Write) -> fmt::Result {
        let (system, ranges) = (self.instance.system(), Ranges::new(self.instance));
        let mut lines: Vec<(usize, usize)> = Vec::new();
        for (i, Interaction { ty, components }) in self.instance.interactions().iter().enumerate() {
            let (parts, mut others) = (&system[*ty].parts, Vec::new());
            // A range is known only if the owner is.
            let owner = components.first().filter(|_| Among::of(&parts[0]) != Among::All);
            for part in parts {
                others.extend(match (Among::of(part), owner) {
                    (Among::Atom(_), _) => &[],
                    (among, Some(&owner)) => ranges.range(part.ty, among, components, owner),
                    (_, None) => ranges.of_type(part.ty),
                });
            }
            others.sort_unstable();
            others.dedup();
            lines.extend(others.into_iter().filter(|c| !components.contains(c)).map(|c| (i, c)));
            if lines.len() > DOTTED {
                return Ok(());
            }
        }
        lines
            .into_iter()
            .try_for_each(|(i, c)| writeln!(f, "  i{i} -> c{c} [style=dotted, dir=none];"))
    }
}

fn wrapped(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < COLUMNS => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    abridge(&lines, LINES, String::clone, |_| "...".to_owned()).join("\n")
}

/// A label that Graphviz shows as it is: it would expand `\N` and `&amp;` even inside quotes.
struct Quoted<'a>(&'a str);

/// Graphviz refuses a longer run of characters in a string, unless a continued line breaks it.
const RUN: usize = 2_000;

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for (at, c) in self.0.chars().enumerate() {
            if at % RUN == RUN - 1 {
                f.write_str("\\\n")?;
            }
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '&' => f.write_str("&amp;")?,
                '\n' => f.write_str("\\n")?,
                c => f.write_char(printable(c))?,
            }
        }
        f.write_char('"')
    }
}
