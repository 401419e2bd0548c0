//! Reading all the generators of a group, and deciding once whether their points count from 0 or 1.

use super::brackets::{Lines, Node, Printer, Shape};
use super::symmetries::WITH_COLORS;
use super::wrapping::{SHORTEST_BROKEN, Window};
use super::{OVERLAP, Repeat, images_of};
use crate::base::error::{Error, Result, at_most};
use crate::base::memory::Allocation;
use crate::groups::group::Group;
use crate::groups::limits::MAX_SITES;
use crate::groups::permutation::Permutation;
use crate::groups::symmetry::Symmetry;

const NO_ORIGIN: &str = "no point is 0 or the last, so the points may count from 0, and (1 2) swaps \
    the second and third sites, or from 1, and it swaps the first two. To count from 0, add (0) to a \
    generator. To count from 1, add the number of sites in round brackets";
const TUPLES: &str = "these may be cycles, or Python's tuples of images. Write cycles \
    with spaces and no commas, as (0 1 2), or images in square brackets, as [1, 2, 0]";
const DOUBLED: &str = "this may be one list of images, or one cycle as SymPy writes it. Write images \
    in single brackets, as [0, 2, 1], or a cycle in round ones, as (0 2 1)";
const INDENTED: &str = "this indented line may continue a generator, or start one. Join it to the \
    line above, or indent both alike";

const WRAPPED: &str = "this line may go on with the generator above it, as when GAP breaks a long one, \
    or start another. Put all the generators in square brackets with commas between them, as GAP's \
    Print(GeneratorsOfGroup(G)) does";

impl Group {
    /// Reads the generators of a group on `sites` sites, as GAP, Sage, SymPy, NumPy or dreadnaut
    /// print them, or as JSON or CSV. They may be cycles or lists of images, one on each line or
    /// between commas. It takes time linear in the text, and in the sites for each generator.
    ///
    /// Whether points count from 0 or from 1 is decided once, for all the generators: by a point 0,
    /// by a point equal to `sites`, or by syntax that only GAP, SymPy or dreadnaut prints.
    ///
    /// ```
    /// use multisieve::Group;
    ///
    /// let from_gap = Group::parse("Group([ (2,3), (1,2) ])", 4)?;
    /// let from_nauty = Group::parse("(1 2)\n(0 1)", 4)?;
    /// assert_eq!(from_gap.generators(), from_nauty.generators());
    /// assert!(Group::parse("(2,3), (1,2)", 4).is_err());
    /// # Ok::<(), multisieve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Ambiguous`] with both readings, or [`Error::Parse`], each with its line; and those
    /// of [`new`](Self::new).
    pub fn parse(text: &str, sites: usize) -> Result<Self> {
        const ALLOCATION: Allocation =
            Allocation { what: "reading the group", advice: "give fewer generators" };
        at_most("the number of sites", sites, MAX_SITES)?;
        ALLOCATION.check(text.len().saturating_mul(2 * size_of::<Node<'_>>()))?;
        if text.contains(&format!("] {WITH_COLORS} [")) {
            let lines = text.lines().filter(|line| !line.trim().is_empty());
            return Self::new(sites, lines.map(str::parse).collect::<Result<Vec<Symmetry>>>()?);
        }
        // SymPy's `pprint` breaks a line with arrows, where GAP has a backslash.
        let text = text.replace("\r\n", "\n").replace(" ↪\n\n↪ ", "\\\n\\\n");
        let lines = Lines::new(&text, sites);
        let tree = lines.tree()?;
        if tree.is_empty() && lines.printer.is_none() {
            return Err(Error::parse("", "there is no generator; the identity is ()"));
        }
        let mut reader = Reader { lines: &lines, sites, origin: None, written: Vec::new() };
        reader.read(without_shape_line(&tree, sites))?;
        let origin = reader.origin()?;
        ALLOCATION.check(reader.written.len() * 2 * sites)?;
        let generators = reader.written.iter().map(|written| reader.permutation(written, origin));
        Self::new(sites, generators.collect::<Result<Vec<_>>>()?)
    }
}

/// One generator as it stands in the text.
struct Written {
    line: usize,
    /// Its cycles, or its one list of images.
    lists: Vec<Vec<usize>>,
    are_cycles: bool,
}

impl Written {
    /// In an array, round brackets hold a tuple of images.
    fn read_as_row(&mut self) {
        self.are_cycles &= self.lists.len() != 1;
    }

    /// The constructors of SymPy and GAP take a list that stops after the last point that moves.
    fn fix_the_rest(&mut self, sites: usize) {
        if let [images] = &mut self.lists[..]
            && !self.are_cycles
            && let Some(&origin @ 0..=1) = images.iter().min()
        {
            images.extend(origin + images.len()..origin + sites);
        }
    }
}

struct Reader<'a> {
    lines: &'a Lines<'a>,
    sites: usize,
    /// The first point, if the syntax tells.
    origin: Option<usize>,
    written: Vec<Written>,
}

fn number(node: &Node<'_>) -> Option<usize> {
    if let Shape::Number(number) = node.shape { Some(number) } else { None }
}

fn numbers(nodes: &[Node<'_>]) -> Option<Vec<usize>> {
    nodes.iter().map(number).collect()
}

/// The numbers in `node`, if it is a bracket that holds nothing else.
fn list(node: &Node<'_>) -> Option<Vec<usize>> {
    match &node.shape {
        Shape::Round(inner) | Shape::Square(inner) => numbers(inner),
        _ => None,
    }
}

/// SOD's `EQMATRIX` starts with a line that has the number of its rows and their length.
fn without_shape_line<'t, 'a>(tree: &'t [Node<'a>], sites: usize) -> &'t [Node<'a>] {
    if let [count, length, rows @ ..] = tree
        && let Some(count) = number(count)
        && number(length) == Some(sites)
        && !length.starts_line
        && rows.first().is_some_and(|first| first.starts_line)
        && count.checked_mul(sites) == Some(rows.len())
        && (count, sites) != (1, 2)
        && numbers(rows).is_some()
    {
        return rows;
    }
    tree
}

fn has_commas(node: &Node<'_>) -> bool {
    matches!(&node.shape, Shape::Round(inner) | Shape::Square(inner) if inner.iter().any(|n| n.after_comma))
}

impl Reader<'_> {
    fn read(&mut self, tree: &[Node<'_>]) -> Result<()> {
        let (mut nodes, mut call) = (tree, None);
        if let [Node { shape: Shape::Call(name, arguments), .. }] = nodes
            && !matches!(*name, "Permutation" | "PermList")
        {
            (nodes, call) = (arguments, Some(*name));
        }
        let arguments = nodes;
        if let [Node { shape: Shape::Round(inner) | Shape::Square(inner), .. }] = nodes
            && inner.first().and_then(number).is_none()
        {
            nodes = inner;
        }
        let is_round = |node: &Node<'_>| matches!(node.shape, Shape::Round(_));
        self.origin = match call {
            Some("Group" | "GroupWithGenerators") => Some(1),
            // Sage has this call too, and writes commas.
            Some("PermutationGroup") if nodes.iter().all(|n| is_round(n) && !has_commas(n)) => {
                Some(0)
            }
            _ => None,
        };
        let is_enclosed = !std::ptr::eq(nodes, tree);
        let mut after_line_break = Vec::new();
        while let Some(first) = nodes.first() {
            let is_break =
                first.starts_line && !first.after_comma && !is_enclosed && is_round(first);
            let length = self.length_of_first(nodes, is_enclosed)?;
            self.generator(&nodes[..length])?;
            nodes = &nodes[length..];
            after_line_break.push(is_break);
        }
        self.refuse_wrapped_lines(&after_line_break)?;
        if matches!(call, Some("array" | "matrix" | "tensor")) {
            self.written.iter_mut().for_each(Written::read_as_row);
        }
        match call.is_none_or(|name| name == "list") && self.lines.printer.is_none() {
            true => self.refuse_look_alikes(arguments),
            false => Ok(()),
        }
    }

    /// How many of `nodes` make up the first generator.
    fn length_of_first(&self, nodes: &[Node<'_>], is_enclosed: bool) -> Result<usize> {
        let text = &self.lines.text;
        let indent = |line: usize| text[line].len() - text[line].trim_start().len();
        for (length, node) in nodes.iter().enumerate().skip(1) {
            let may_go_on = match (&nodes[0].shape, &node.shape) {
                (Shape::Number(_), Shape::Number(_)) => length < self.sites || !node.starts_line,
                (Shape::Round(_) | Shape::Call(..), Shape::Round(_)) => !node.after_comma,
                _ => false,
            };
            let breaks = node.starts_line && !is_enclosed;
            if !may_go_on || breaks && indent(node.line) <= indent(nodes[0].line) {
                return Ok(length);
            }
            if breaks && text[node.line - 1].len() < SHORTEST_BROKEN && self.lines.printer.is_none()
            {
                return Err(self.lines.ambiguous(node.line, INDENTED));
            }
        }
        Ok(nodes.len())
    }

    fn generator(&mut self, nodes: &[Node<'_>]) -> Result<()> {
        let cycles = |nodes: &[Node<'_>]| nodes.iter().map(list).collect::<Option<Vec<_>>>();
        let (lists, are_cycles) = match (&nodes[0].shape, &nodes[1..]) {
            (Shape::Number(_), _) => (numbers(nodes).map(|images| vec![images]), false),
            (Shape::Round(_), _) => (cycles(nodes), true),
            (Shape::Square(inner), _) if inner.first().and_then(number).is_some() => {
                (cycles(nodes), false)
            }
            (Shape::Square(inner), _) => (cycles(inner), true),
            (Shape::Call("Permutation", first), rest) if numbers(first).is_some() => {
                self.origin = self.origin.or(Some(0));
                let all = numbers(first).zip(cycles(rest));
                (all.map(|(first, rest)| [vec![first], rest].concat()), true)
            }
            (Shape::Call("Permutation" | "PermList" | "array" | "tensor", inner), [])
                if !inner.is_empty() && self.length_of_first(inner, true)? == inner.len() =>
            {
                self.generator(inner)?;
                let sites = self.sites;
                let written = self.written.last_mut().into_iter();
                match nodes[0].shape {
                    Shape::Call("array" | "tensor", _) => written.for_each(Written::read_as_row),
                    _ => written.for_each(|written| written.fix_the_rest(sites)),
                }
                return Ok(());
            }
            _ => (None, false),
        };
        let line = nodes[0].line;
        let lists = lists.ok_or_else(|| {
            self.lines
                .malformed(line, "a generator must be cycles, as (1,2)(3,4), or a list of images")
        })?;
        self.written.push(Written { line, lists, are_cycles });
        Ok(())
    }

    /// `after_line_break` tells for each generator whether only a line break parts it from the one before.
    fn refuse_wrapped_lines(&self, after_line_break: &[bool]) -> Result<()> {
        let text = &self.lines.text;
        let window = Window::of(text);
        for (pair, &is_break) in self.written.windows(2).zip(after_line_break.iter().skip(1)) {
            let (before, after) = (&pair[0], &pair[1]);
            if is_break
                && before.are_cycles
                && let Some(line) = text[..after.line].iter().rfind(|line| !line.is_empty())
                && window.may_break([line, text[after.line]], [&before.lists, &after.lists])
            {
                return Err(self.lines.ambiguous(after.line, WRAPPED));
            }
        }
        Ok(())
    }

    /// Python prints cycles and lists of images alike, if they are as long as there are sites.
    fn refuse_look_alikes(&self, tree: &[Node<'_>]) -> Result<()> {
        let nodes = match tree {
            [Node { shape: Shape::Round(inner) | Shape::Square(inner), .. }]
                if numbers(inner).is_none() =>
            {
                inner
            }
            _ => tree,
        };
        let full = |node| list(node).filter(|all| all.len() == self.sites && has_commas(node));
        let Some(lists) = nodes.iter().map(full).collect::<Option<Vec<_>>>() else { return Ok(()) };
        let starts_least = |list: &Vec<usize>| list.first() == list.iter().min();
        let is_printed_cycle = |list: &Vec<usize>| starts_least(list) && list[0] == 1;
        // GAP and Sage put no space after a comma, except to pad, and then after the bracket too.
        let has_pythons_spacing = |line: usize| {
            let text = self.lines.text[line].trim_end();
            text.contains("(1, ") || text.ends_with("(1,")
        };
        match nodes {
            [Node { shape: Shape::Round(_), line, .. }, ..]
                if !lists.iter().all(is_printed_cycle) || has_pythons_spacing(*line) =>
            {
                Err(self.lines.ambiguous(*line, TUPLES))
            }
            [Node { shape: Shape::Square(_), line, .. }]
                if !std::ptr::eq(nodes, tree) && starts_least(&lists[0]) =>
            {
                Err(self.lines.ambiguous(*line, DOUBLED))
            }
            _ => Ok(()),
        }
    }

    fn origin(&self) -> Result<usize> {
        let with = |point: usize| {
            self.written
                .iter()
                .any(|written| written.lists.iter().any(|list| list.contains(&point)))
        };
        let moves = |written: &&Written| {
            written.are_cycles && written.lists.iter().any(|cycle| cycle.len() > 1)
        };
        match (self.origin, self.written.iter().find(moves)) {
            (Some(origin), _) => Ok(origin),
            _ if with(0) => Ok(0),
            _ if with(self.sites) => Ok(1),
            (_, Some(written)) if self.lines.printer != Some(Printer::Dreadnaut) => {
                // A point that is too large for both readings is the plainer fault.
                self.written.iter().try_for_each(|all| self.permutation(all, 1).map(drop))?;
                Err(self.lines.ambiguous(written.line, NO_ORIGIN))
            }
            _ => Ok(0),
        }
    }

    fn permutation(&self, written: &Written, origin: usize) -> Result<Permutation> {
        let (sites, line) = (self.sites, written.line);
        let refuse = |reason: String| self.lines.malformed(line, reason);
        if !written.are_cycles && written.lists[0].len() != sites {
            return Err(refuse(format!(
                "a list of images has {} entries, but there are {sites} sites. Cycles stand in round \
                 brackets",
                written.lists[0].len()
            )));
        }
        let points = origin..origin + sites;
        if let Some(point) = written.lists.iter().flatten().find(|point| !points.contains(point)) {
            return Err(refuse(format!(
                "there is no point {point} among {sites} sites, which this text counts from {origin}"
            )));
        }
        let images = images_of(&written.lists, origin, sites).map_err(|repeat| match repeat {
            Repeat::InTwoCycles => self.lines.ambiguous(line, OVERLAP),
            Repeat::InOneCycle(point) => refuse(format!("{point} stands twice")),
        })?;
        match written.are_cycles {
            true => Permutation::new(images),
            false => Permutation::new(written.lists[0].iter().map(|image| image - origin)),
        }
    }
}
