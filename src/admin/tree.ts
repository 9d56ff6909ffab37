import type { TreeNode } from '../actor/index.js';

/** A node of the supervision tree, as the API shows it. */
export interface TreeView extends Omit<TreeNode, 'children'> {
  readonly children?: readonly TreeView[];
  /** How many children it has, where they are too many to list. `mailbox` is then their sum. */
  readonly count?: number;
}

/** There is a listener for every connection, so they are counted and not listed. */
export function viewTree(node: TreeNode): TreeView {
  const { children, ...rest } = node;
  if (!children) return rest;
  if (node.name !== 'listeners') return { ...rest, children: children.map(viewTree) };
  const mailbox = children.reduce((sum, child) => sum + (child.mailbox ?? 0), 0);
  return { ...rest, count: children.length, mailbox };
}
