//! Refutes a state whose blocks cannot be given classes.
//!
//! Separations by an attribute with few classes are graph colouring on top of the pattern: blocks are vertices, and a
//! block's colours are the classes among its users. The disjunctions would find that out too, but only once the pattern
//! is complete, and at a hundred times the cost of colouring with bitsets.
//!
//! Invariant: this only closes branches that have no plan, so it may give up at any time.

use super::propagate::{Conflict, Consistent, SearchNode};
use crate::model::{Family, Step};
use crate::solve::sets::{Arena, Bits, SetId};

/// With more classes, a workflow's separations seldom use them up.
const MOST_CLASSES: usize = 16;
/// One check gives up after colouring so many vertices.
const MOST_ATTEMPTS: u64 = 2000;
const ATTEMPTS_PER_WORK: u64 = 4;

/// The separations by one attribute.
pub(super) struct ClassGraph {
    /// The users of each class.
    pub classes: Vec<SetId>,
    pub edges: Vec<[usize; 2]>,
}

impl ClassGraph {
    pub fn all_of(constraints: &Family, arena: &mut Arena) -> Vec<Self> {
        let mut attributes = Vec::new();
        let mut graphs = Vec::new();
        for separation in constraints.class_separations.iter().filter(|it| it.attribute.class_count() <= MOST_CLASSES) {
            let position = attributes.iter().position(|&known| known == &separation.attribute).unwrap_or_else(|| {
                attributes.push(&separation.attribute);
                let classes = separation.attribute.classes().iter().map(|class| arena.store(class)).collect();
                graphs.push(Self { classes, edges: Vec::new() });
                graphs.len() - 1
            });
            graphs[position].edges.push(separation.steps.map(Step::index));
        }
        graphs
    }
}

impl<const W: usize, const C: usize> SearchNode<'_, W, C> {
    /// Adds what that takes to `work`.
    #[inline(never)]
    pub fn check_colourings(&self, work: &mut u64) -> Consistent {
        for graph in &self.problem.class_graphs {
            let mut colouring = Colouring::<W> {
                neighbours: vec![Bits::EMPTY; self.problem.steps],
                may_have: vec![Bits::EMPTY; graph.classes.len()],
                attempts: 0,
            };
            let mut vertices = Bits::EMPTY;
            for edge in &graph.edges {
                let [first, second] = edge.map(|step| self.state.root(step));
                colouring.neighbours[first].insert(second);
                colouring.neighbours[second].insert(first);
                vertices |= Bits::single(first) | Bits::single(second);
            }
            for (&class, may_have) in graph.classes.iter().zip(&mut colouring.may_have) {
                *may_have = vertices & !self.arena.disjoint_from(class, vertices, |root| self.state.blocks[root].users);
            }
            let is_refuted = colouring.is_impossible(vertices);
            *work += colouring.attempts / ATTEMPTS_PER_WORK;
            if is_refuted {
                return Err(Conflict);
            }
        }
        Ok(())
    }
}

/// List colouring by backtracking, in the order of DSATUR.
struct Colouring<const W: usize> {
    /// By vertex.
    neighbours: Vec<Bits<W>>,
    /// By colour: the vertices that can still have it.
    may_have: Vec<Bits<W>>,
    attempts: u64,
}

impl<const W: usize> Colouring<W> {
    fn is_impossible(&mut self, uncoloured: Bits<W>) -> bool {
        let uncoloured = self.without_easy(uncoloured);
        let urgency = |&vertex: &usize| (self.colours_of(vertex), !(self.neighbours[vertex] & uncoloured).len());
        let Some(vertex) = uncoloured.into_iter().min_by_key(urgency) else { return false };
        for colour in 0..self.may_have.len() {
            let before = self.may_have[colour];
            // Two colours that the same vertices can have are interchangeable.
            let is_new = self.may_have[..colour].iter().all(|&earlier| !((earlier ^ before) & uncoloured).is_empty());
            if !(before.contains(vertex) && is_new) {
                continue;
            }
            self.attempts += 1;
            self.may_have[colour] = before & !self.neighbours[vertex];
            let fails = self.attempts <= MOST_ATTEMPTS && self.is_impossible(uncoloured & !Bits::single(vertex));
            self.may_have[colour] = before;
            if !fails {
                return false;
            }
        }
        true
    }

    /// A vertex with more colours than neighbours can be coloured last, whatever they get.
    fn without_easy(&self, mut vertices: Bits<W>) -> Bits<W> {
        loop {
            let before = vertices.len();
            for vertex in vertices {
                if self.colours_of(vertex) > (self.neighbours[vertex] & vertices).len() {
                    vertices.remove(vertex);
                }
            }
            if vertices.len() == before {
                return vertices;
            }
        }
    }

    fn colours_of(&self, vertex: usize) -> usize {
        self.may_have.iter().filter(|vertices| vertices.contains(vertex)).count()
    }
}
