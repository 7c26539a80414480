//! Directed graphs in compressed rows, and the searches on them. None of them recurses.

use crate::error::Result;
use crate::watch::{self, Gather, Grow, List, copy_of, filled};

/// Lists of `T`, one for each index, in one allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rows<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Rows<T> {
    /// The number of finished rows.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Adds an item to the row under construction.
    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<()> {
        self.items.try_push(item)
    }

    /// Forgets the row under construction.
    fn drop_open_row(&mut self) {
        self.items.truncate(self.starts[self.len()]);
    }

    /// Keeps so many finished rows.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.drop_open_row();
    }

    /// Finishes the row under construction.
    #[inline]
    pub(crate) fn end_row(&mut self) -> Result<()> {
        self.starts.try_push(self.items.len())?;
        watch::poll(self.starts.len())
    }

    #[inline]
    pub(crate) fn push_row(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        self.items.try_extend(items)?;
        self.end_row()
    }

    pub(crate) fn collect(rows: impl Iterator<Item = impl IntoIterator<Item = T>>) -> Result<Self> {
        let mut all = Self::default();
        all.starts.room_for(rows.size_hint().0)?;
        for row in rows {
            all.push_row(row)?;
        }
        Ok(all)
    }

    /// Rows of the same lengths, with other items.
    pub(crate) fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Result<Rows<U>> {
        Ok(Rows { starts: copy_of(&self.starts)?, items: self.items.iter().map(convert).gather()? })
    }

    /// The positions of a row's items in [`Self::items`].
    #[inline(always)]
    pub(crate) fn span(&self, row: usize) -> std::ops::Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> &[T] {
        &self.items[self.span(row)]
    }

    /// The items of consecutive rows.
    #[inline(always)]
    pub(crate) fn rows(&self, rows: std::ops::Range<usize>) -> &[T] {
        &self.items[self.starts[rows.start]..self.starts[rows.end]]
    }

    /// The row that has the item at this position: the number of rows that end before it.
    pub(crate) fn row_of(&self, position: usize) -> usize {
        self.starts[1..].partition_point(|&end| end <= position)
    }

    #[inline(always)]
    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Sorts `(row, item)` pairs into `count` rows, keeping their order within a row.
    pub(crate) fn group(
        count: usize,
        pairs: impl Iterator<Item = (usize, T)> + Clone,
    ) -> Result<Self> {
        let mut starts = filled(0, count + 2)?;
        pairs.clone().enumerate().try_for_each(|(step, (row, _))| {
            starts[row + 2] += 1;
            watch::poll(step)
        })?;
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = filled(T::default(), starts[count + 1])?;
        pairs.enumerate().try_for_each(|(step, (row, item))| {
            items[starts[row + 1]] = item;
            starts[row + 1] += 1;
            watch::poll(step)
        })?;
        starts.pop();
        Ok(Self { starts, items })
    }
}

/// For each node, the nodes that its edges lead to.
pub(crate) type Graph = Rows<u32>;

impl Graph {
    /// With each row ascending.
    pub(crate) fn sorted(mut self) -> Result<Self> {
        for ends in self.starts.windows(2) {
            watch::tick(4 * (ends[1] - ends[0]))?;
            self.items[ends[0]..ends[1]].sort_unstable();
        }
        Ok(self)
    }

    /// The graph with every edge turned round.
    pub(crate) fn reversed(&self) -> Result<Self> {
        let edges = (0..self.len())
            .flat_map(|from| self.row(from).iter().map(move |&to| (to as usize, from as u32)));
        Self::group(self.len(), edges)
    }

    /// Marks `seeds` and all that they reach through nodes that `may_enter` admits.
    pub(crate) fn reach(
        &self,
        seeds: impl IntoIterator<Item = usize>,
        may_enter: impl Fn(usize) -> bool,
    ) -> Result<Vec<bool>> {
        let (mut marked, mut stack) = (filled(false, self.len())?, seeds.into_iter().gather()?);
        stack.iter().for_each(|&seed| marked[seed] = true);
        let mut step = 0;
        while let Some(node) = stack.pop() {
            step += 1;
            watch::poll(step)?;
            for next in self.row(node).iter().map(|&next| next as usize) {
                if !marked[next] && may_enter(next) {
                    marked[next] = true;
                    stack.try_push(next)?;
                }
            }
        }
        Ok(marked)
    }

    /// The strongly connected components that `roots` reach, each after all that it leads to.
    /// Within a component, nodes stand in the order in which the search finished them.
    pub(crate) fn components(&self, roots: impl IntoIterator<Item = usize>) -> Result<Rows<u32>> {
        const UNSEEN: u32 = 0;
        const DONE: u32 = u32::MAX;
        struct Frame {
            node: u32,
            number: u32,
            next_edge: usize,
            finished_before: usize,
        }
        let mut low = filled(UNSEEN, self.len())?;
        let (mut path, mut finished) = (Vec::<Frame>::new(), Vec::<u32>::new());
        let mut components = Rows::default();
        let mut count = 0;
        for root in roots {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    count += 1;
                    watch::poll(count as usize)?;
                    low[node] = count;
                    path.try_push(Frame {
                        node: node as u32,
                        number: count,
                        next_edge: self.starts[node],
                        finished_before: finished.len(),
                    })?;
                }
                let Some(frame) = path.last_mut() else { break };
                let node = frame.node as usize;
                if frame.next_edge < self.starts[node + 1] {
                    let next = self.items[frame.next_edge] as usize;
                    if low[next] == UNSEEN {
                        entering = Some(next);
                    } else {
                        low[node] = low[node].min(low[next]);
                        frame.next_edge += 1;
                    }
                    continue;
                }
                finished.try_push(frame.node)?;
                if low[node] == frame.number {
                    let members = finished.drain(frame.finished_before..);
                    components.push_row(members.inspect(|&member| low[member as usize] = DONE))?;
                }
                path.pop();
            }
        }
        Ok(components)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_their_successors() {
        let rows = [&[1][..], &[2, 3], &[0], &[4], &[3, 5], &[], &[0]];
        let graph = Graph::collect(rows.into_iter().map(<[u32]>::to_vec)).unwrap();
        let found: Vec<Vec<u32>> =
            graph.components([0]).unwrap().iter().map(<[u32]>::to_vec).collect();
        assert_eq!(found, [vec![5], vec![4, 3], vec![2, 1, 0]]);
        assert_eq!(graph.reversed().unwrap().row(3), [1, 4]);
    }
}
