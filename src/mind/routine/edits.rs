//! Gives a task the new version of the node that it awaits, once an edit has changed that `await`'s argument.

use super::Current;
use super::awaited::Placement;
use super::scripts::{Evaluated, Origin, Which};
use crate::diagnostic::Result;
use crate::mind::migration::TreeMigration;
use crate::mind::tree::{Branch, Cued, Job};
use crate::mind::{Scripts, Turn};
use crate::world::{Await, AwaitSort, Cell, Row, TaskNode, Waiting};

impl TaskNode {
    pub(super) fn placement(&self) -> Placement {
        Placement { shape: self.shape, lane: self.lane, offset: self.offset }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// False after an error, which has been reported.
    #[cold]
    pub(super) fn follow_edit(&mut self, current: &Current) -> bool {
        let Some(task) = self.context.world.task_mut(self.me, current.id) else { return false };
        let (waiting, placement) = (task.waiting, task.node.as_ref().map(TaskNode::placement));
        task.edit = None;
        let (context, scripts) = self.task_scripts();
        let waiting = match (scripts.evaluate_again(context, current.call()), waiting, placement) {
            (Evaluated::Error, ..) => return false,
            (Evaluated::Unchanged, ..) => waiting,
            (Evaluated::Innermost(Await { sort: AwaitSort::Time(seconds), .. }), Waiting::Time { started, .. }, _) => {
                scripts.adopt(current.id, false);
                Waiting::Time { started, seconds }
            }
            (Evaluated::Innermost(next @ Await { sort: AwaitSort::Node, .. }), Waiting::Node, Some(old)) => {
                if let Err(error) = self.replace_node(current, old, next.shape) {
                    let (context, scripts) = self.task_scripts();
                    scripts.report(context, current.call(), error);
                    return false;
                }
                waiting
            }
            (Evaluated::Innermost(next) | Evaluated::Outer(next), ..) => {
                self.end_node(current);
                Waiting::ToBegin(next)
            }
        };
        self.context.world.task_mut(self.me, current.id).map(|task| task.waiting = waiting).is_some()
    }

    /// A row that has a node's cells where its layout says that they are. The kind's own may have changed in number.
    pub(super) fn cells_of(&self, node: &TaskNode) -> Row {
        let (first, was_first) = (self.kind.layout.length() + node.offset, node.layout.length() - node.length);
        let source = |cell: u32| Some(Cell(first + cell.checked_sub(was_first)?));
        Row::gathered(self.row(), &Vec::from_iter((0..node.layout.length()).map(source)))
    }

    /// The parts that the two versions share carry on, as those of an edited tree do.
    fn replace_node(&mut self, current: &Current, old_at: Placement, shape: u64) -> Result<()> {
        let [was, is] = [Which::Running, Which::Next].map(|which| self.task_scripts().1.describe(current.id, which));
        let (was, is) = (was?, is?);
        let (old, node) = (self.build(current, &was, old_at, true)?, self.compile_anew(current, &is, shape)?);
        let new = self.build(current, &is, node.placement(), true)?;
        let migration = TreeMigration::new((&old.identities, &old.layout), (&new.identities, &new.layout));
        self.in_node((current, &old), |turn| turn.clean_up_where(&old.tree.root, &|it, _| migration.loses(it)));

        let old_row = self.row().clone();
        self.task_scripts().1.adopt(current.id, true);
        self.set_node(current.id, Some(node));
        migration.apply(self.context.world, self.me, (&old_row, &new.tree), new.length);
        new.points.write(self.row(), &is);
        self.in_node((current, &new), |turn| {
            turn.clean_up_interrupted(&new.tree, &new.tree.root);
            turn.restart_changed(current, &new.tree.root);
        });
        Ok(())
    }

    /// Restarts the helpers and cues that are now given something else.
    fn restart_changed(&mut self, current: &Current, branch: &Branch) {
        branch.children.iter().for_each(|child| self.restart_changed(current, child));
        let task = branch.open_cell().map_or(0, |open| self.row().bits(open));
        let (handle, is_for_another) = match &branch.job {
            Job::Routine(node) if task != 0 => (self.function(node.function).handle, false),
            Job::Cue(node) if task != 0 => {
                let id = match &node.agent {
                    Cued::Agent(id) => Some(*id),
                    Cued::Named(name) => self.context.world.named.get(name).copied(),
                    Cued::Nobody => None,
                };
                (node.node, id != Some(self.row().bits(node.cued)))
            }
            _ => return,
        };
        if is_for_another || !self.task_scripts().1.has_origin(task, Origin { task: current.id, handle }) {
            let words = format!(
                "`{}` at {} starts again, since what it is given has changed",
                branch.title,
                branch.place.brief()
            );
            if self.context.log.is_new(words.clone()) {
                self.context.log.notice(&words);
            }
            self.clean_up(branch);
        }
    }
}
