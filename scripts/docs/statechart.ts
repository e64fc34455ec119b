import { instance } from '@viz-js/viz';
import type { AnyStateNode, AnyTransitionDefinition } from 'xstate';
import { deployment } from '../../states/machine.js';

type Node = AnyStateNode;

const children = (node: Node): Node[] => Object.values(node.states);
const everyNode = (node: Node): Node[] => [node, ...children(node).flatMap(everyNode)];
const transitionsOf = (node: Node) => [...(node.always ?? []), ...[...node.transitions.values()].flat()];
const ALL = everyNode(deployment.root).flatMap(transitionsOf);

/** The waits all hang off one state, and read better as a table than as a fan of arrows. */
const isTable = (node: Node | undefined) => node?.key === 'waiting';
const isFrame = (node: Node) => children(node).length > 0 && !isTable(node);
const drawnAs = (node: Node): Node => (node.parent && isTable(node.parent) ? node.parent : node);
/** Graphviz joins only plain nodes, so a frame's arrow is drawn to its first member, or from its last, and clipped. */
const end = (node: Node, at: 0 | -1) => `"${(isFrame(node) ? children(node).at(at) : node)?.id}"`;

function labelOf({ eventType, guard }: AnyTransitionDefinition): string {
  const event = eventType.replace(/^xstate\.after\.([^.]+).*/, 'after $1').replace('*', 'any event');
  const { guards = [guard] } = (guard ?? {}) as { guards?: { stateValue?: string }[] };
  const names = guards.map((one) =>
    typeof one === 'string' ? one : (one as { stateValue?: string })?.stateValue?.slice(1),
  );
  return [event, guard && `[${names.join(', ')}]`].filter(Boolean).join(' ');
}

function edgesOf(node: Node): string[] {
  const labels = new Map<Node, Set<string>>();
  for (const transition of isTable(node.parent) ? [] : transitionsOf(node)) {
    for (const target of transition.target ?? []) {
      const label = isTable(target.parent)
        ? 'the first that applies'
        : labelOf(transition) || (node.always?.[1] ? 'else' : '');
      labels.set(drawnAs(target), (labels.get(drawnAs(target)) ?? new Set()).add(label));
    }
  }
  return [...labels].map(([target, lines]) => {
    const inside = target.parent === node;
    const from = inside ? `"any ${node.id}"` : end(node, -1);
    const looks = [
      `label="${[...lines].map((line) => ` ${line} \\l`).join('')}"`,
      isFrame(node) && !inside && `ltail="cluster ${node.id}"`,
      isFrame(target) && `lhead="cluster ${target.id}"`,
      target.key === 'choosing' && node.key !== 'starting' && 'constraint=false style=dashed',
    ];
    return `${inside ? `${from} [label="either state" penwidth=0];` : ''} ${from} -> ${end(target, 0)} [${looks.filter(Boolean).join(' ')}]`;
  });
}

function tableOf(node: Node): string {
  const cell = (text: string) => `<td align="left">${text}  </td>`;
  const rows = ALL.flatMap((into) => {
    const [state] = into.target ?? [];
    if (state?.parent !== node) return [];
    return `<tr>${cell(labelOf(into))}${cell(`<b>${state.key}</b>`)}${cell(transitionsOf(state).map(labelOf).join(', '))}</tr>`;
  });
  const head = `<tr>${['if', node.key, 'also ends'].map((text) => cell(`<i>${text}</i>`)).join('')}</tr>`;
  return `${end(node, 0)} [fillcolor="#e8f0fa" fontsize=11 label=<<table border="0">${head}${rows.join('')}</table>>]`;
}

function boxesOf(node: Node): string {
  if (isTable(node)) return tableOf(node);
  if (!isFrame(node))
    return `${end(node, 0)} [label="${node.key}" penwidth=${node.parent?.config.initial === node.key ? 2.5 : 1}]`;
  const inside = children(node).map(boxesOf).join('; ');
  const fill = node.key === 'firing' ? '#ffe3d6' : '#e8f0fa';
  return node.key === 'sequence'
    ? inside
    : `subgraph "cluster ${node.id}" { label="${node.key}"; fillcolor="${fill}"; ${inside} }`;
}

/** Some of the machine's parallel regions, as SVG. */
export async function statechart(keys: string[], rankdir: 'TB' | 'LR'): Promise<string> {
  const regions = children(deployment.root).filter(({ key }) => keys.includes(key));
  const dot = `digraph nads { compound=true; newrank=true; rankdir=${rankdir}; nodesep=0.35; ranksep=0.35; pad=0.3;
    graph [fontname=Helvetica style="rounded,filled" color="#8899aa" labeljust=l];
    node [fontname=Helvetica fontsize=13 shape=box style="rounded,filled" fillcolor=white height=0.35];
    edge [fontname=Helvetica fontsize=10 color="#556677"];
    ${regions.map(boxesOf).join('\n')} ${regions.flatMap(everyNode).flatMap(edgesOf).join('\n')} }`;
  return (await instance()).renderString(dot, { format: 'svg' }).replace(/<!--.*?-->\n/gs, '');
}
