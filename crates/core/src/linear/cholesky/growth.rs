//! Cuts a layout into branches, and works out where each of their numbers goes.

use super::branch::{Branch, Child, Front, Shelf};
use super::dense::Size;
use super::layout::{Group, Layout, ranks_of};
use super::panel::tile_count;
use crate::lanes::WIDTH;
use crate::linear::{LinearError, SymmetricMatrix};
use rayon::prelude::*;

/// A branch has at least this share of the tree's weight, and enough of it to repay handing it to a thread.
const LIGHTEST: (f64, f64) = (1.0 / 40.0, 2e6);

pub struct Growth<'a> {
    matrix: &'a SymmetricMatrix,
    layout: &'a Layout,
    /// For each rank, the blocks that couple it to itself and to later ranks: the other rank, and the block's place in
    /// the column of the lower-numbered node.
    couplings: Vec<Vec<(u32, u32)>>,
    run: usize,
}

/// A branch while it grows.
#[derive(Default)]
struct Shoot {
    branch: Branch,
    /// The group of each front, and of each branch below.
    groups: Vec<usize>,
    forks: Vec<usize>,
    stack_tops: [usize; 2],
    tile_count: usize,
}

fn zeros<T: Clone + Default>(count: usize) -> Result<Vec<T>, LinearError> {
    let mut zeros = Vec::new();
    zeros.try_reserve_exact(count).map_err(|_| LinearError::OutOfMemory)?;
    zeros.resize(count, T::default());
    Ok(zeros)
}

impl<'a> Growth<'a> {
    pub fn tree(matrix: &'a SymmetricMatrix, layout: &'a Layout) -> Result<Branch, LinearError> {
        let (block, ranks) = (layout.block, ranks_of(&layout.order));
        let mut couplings = vec![Vec::new(); ranks.len()];
        for (node, &own) in ranks.iter().enumerate() {
            for (&row, place) in matrix.column(block * node).0.iter().step_by(block).zip(0..) {
                let other = ranks[row as usize / block];
                couplings[own.min(other) as usize].push((own.max(other), place));
            }
        }
        let run = [3, 2].into_iter().find(|&run| block.is_multiple_of(run)).unwrap_or(1);
        Self { matrix, layout, couplings, run }.branch(layout.groups.len() - 1)
    }

    fn size(&self, group: &Group) -> Size {
        Size { pivots: self.layout.block * group.pivots.len(), border: self.layout.block * group.border.len() }
    }

    /// The row of a node's first unknown in a group's front.
    fn row(&self, group: &Group, rank: u32) -> usize {
        match group.pivots.binary_search(&rank) {
            Ok(index) => self.layout.block * index,
            Err(_) => self.size(group).head() + self.layout.block * group.border.partition_point(|&it| it < rank),
        }
    }

    /// The starts of the runs of a node whose first unknown lies here.
    fn runs(&self, first: usize) -> impl Iterator<Item = u32> + use<> {
        (first as u32..(first + self.layout.block) as u32).step_by(self.run)
    }

    fn branch(&self, root: usize) -> Result<Branch, LinearError> {
        let (Layout { groups, block, .. }, mut shoot) = (self.layout, Shoot::default());
        self.walk(root, &mut shoot);
        let Shoot { mut branch, groups: own, forks, tile_count, .. } = shoot;

        let nodes = own.iter().flat_map(|&index| &groups[index].pivots).chain(&groups[root].border);
        let mut places = vec![0; self.couplings.len()];
        nodes.zip((0..).step_by(*block)).for_each(|(&rank, place)| places[rank as usize] = place);
        for (front, &index) in branch.fronts.iter_mut().zip(&own) {
            let start = branch.borders.len();
            branch.borders.extend(groups[index].border.iter().flat_map(|&rank| self.runs(places[rank as usize])));
            front.border = start..branch.borders.len();
        }
        branch.entries.shrink_to_fit();
        let below = |&fork: &usize| {
            let firsts = groups[fork].border.iter().map(|&rank| places[rank as usize]);
            Ok((self.branch(fork)?, firsts.flat_map(|first| first as u32..(first + block) as u32).collect()))
        };
        let (size, tallest) = (self.size(&groups[root]), branch.fronts.iter().map(|it| it.size.height()).max());
        Ok(Branch {
            below: forks.par_iter().map(below).collect::<Result<_, LinearError>>()?,
            run: self.run,
            tiles: zeros(tile_count)?,
            update: zeros(size.tail().pow(2))?,
            vector: vec![0.0; branch.unknowns.len() + size.border],
            gathered: vec![0.0; tallest.unwrap_or(0) + WIDTH],
            ..branch
        })
    }

    /// Adds the fronts of a branch, children first. The tree of a slender body is too deep for recursion.
    fn walk(&self, root: usize, shoot: &mut Shoot) {
        let (groups, lightest) = (&self.layout.groups, (LIGHTEST.0 * self.layout.weight()).max(LIGHTEST.1));
        let is_heavy = |&child: &usize| groups[child].weight >= lightest;
        let mut path = vec![(root, Vec::new())];
        while let Some((index, mut shelves)) = path.pop() {
            let children = &groups[index].children;
            match children.get(shelves.len()) {
                Some(child) if is_heavy(child) && children.iter().copied().filter(is_heavy).count() > 1 => {
                    shelves.push(Shelf::Branch(shoot.forks.len()));
                    shoot.forks.push(*child);
                    path.push((index, shelves));
                }
                Some(&child) => path.extend([(index, shelves), (child, Vec::new())]),
                None => {
                    let place = self.add_front(index, shelves, (!path.is_empty()).then_some(path.len() % 2), shoot);
                    if let Some(((stack, start), (_, of_parent))) = place.zip(path.last_mut()) {
                        of_parent.push(Shelf::Stack(stack, start));
                    }
                }
            }
        }
    }

    /// Returns where it leaves its update.
    fn add_front(
        &self,
        index: usize,
        shelves: Vec<Shelf>,
        stack: Option<usize>,
        shoot: &mut Shoot,
    ) -> Option<(usize, usize)> {
        let (Layout { groups, order, block, .. }, branch) = (self.layout, &mut shoot.branch);
        let stack_tops = &mut shoot.stack_tops;
        let (group, size) = (&groups[index], self.size(&groups[index]));
        let child = |(shelf, &child): (Shelf, &usize)| {
            if let Shelf::Stack(stack, start) = shelf {
                stack_tops[stack] = stack_tops[stack].min(start);
            }
            let rows = groups[child].border.iter().flat_map(|&rank| self.runs(self.row(group, rank)));
            Child { shelf, rows: rows.collect() }
        };
        let children = shelves.into_iter().zip(&group.children).map(child).collect();
        let place = stack.map(|stack| (stack, stack_tops[stack]));
        if let Some((stack, start)) = place {
            stack_tops[stack] = start + size.tail().pow(2);
            branch.room[1 + stack] = branch.room[1 + stack].max(stack_tops[stack]);
        }
        branch.room[0] = branch.room[0].max(size.head() * size.height());

        let (first, first_entry, first_tile) = (branch.unknowns.len(), branch.entries.len(), shoot.tile_count);
        let unknowns_of = |&rank: &u32| (0..*block as u32).map(move |it| order[rank as usize] * *block as u32 + it);
        branch.unknowns.extend(group.pivots.iter().flat_map(unknowns_of));
        self.list_entries(group, &mut branch.entries);
        shoot.tile_count += tile_count(size);
        let (entries, tiles) = (first_entry..branch.entries.len(), first_tile..shoot.tile_count);
        branch.fronts.push(Front { size, children, place, entries, tiles, border: 0..0, first });
        shoot.groups.push(index);
        place
    }

    fn list_entries(&self, group: &Group, entries: &mut Vec<(u32, u32)>) {
        let (&Layout { ref order, block, .. }, height) = (self.layout, self.size(group).height());
        let starts = self.matrix.lower.indptr().into_raw_storage();
        for (&rank, column) in group.pivots.iter().zip((0..).step_by(block)) {
            for &(other, place) in &self.couplings[rank as usize] {
                let (row, node, other_node) = (self.row(group, other), order[rank as usize], order[other as usize]);
                for j in 0..block {
                    let first_slot =
                        starts[block * node.min(other_node) as usize + j] as usize + block * place as usize;
                    for i in if place == 0 { j } else { 0 }..block {
                        let (down, across) = if node <= other_node { (i, j) } else { (j, i) };
                        entries.push(((first_slot + i - j) as u32, ((column + across) * height + row + down) as u32));
                    }
                }
            }
        }
    }
}
