//! An instance as a Graphviz graph.

use std::fmt::{self, Write};

use crate::instance::{Instance, Interaction};

impl Instance {
    /// The architecture in Graphviz's DOT language, with `title` as its caption.
    ///
    /// A component is a node with its start states. An interaction of two components is an arrow
    /// from the first to the second, and any other is a box joined to each participant.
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
        for (c, component) in self.instance.components().iter().enumerate() {
            let starts = self.instance.type_of(c).state_names(component.starts);
            let label = format!("{}\n{starts}", self.instance.component_name(c));
            writeln!(f, "  c{c} [label={}];", Quoted(&label))?;
        }
        for (i, interaction) in self.instance.interactions().iter().enumerate() {
            self.interaction(f, i, interaction)?;
        }
        writeln!(f, "}}")
    }
}

impl Dot<'_> {
    fn interaction(&self, f: &mut impl Write, i: usize, interaction: &Interaction) -> fmt::Result {
        let system = self.instance.system();
        let ty = &system[interaction.ty];
        let name = Quoted(&ty.name);
        let line = if interaction.can_fire() { "solid" } else { "dashed" };
        if let [from, to] = interaction.components[..] {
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
                c => f.write_char(super::printable(c))?,
            }
        }
        f.write_char('"')
    }
}
