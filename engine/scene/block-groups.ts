/** Has one task read the blocks of a segment that are wanted at the same moment. */
import type { TaskOptions, TaskPool } from '../../scheduler/task-pool.ts';
import { nextTask } from '../base/next-task.ts';
import type { TreeRef } from '../formats/tree-format.ts';
import type { PackedBlock } from '../reading/vertex-layout.ts';
import type { VertexInput } from '../reading/worker/node-tasks.ts';
import { STILL_FORMAT } from '../store/stored-trees.ts';
import type { StoreRef } from '../store/stored-trees.ts';

/** More would leave other workers idle. */
const MOST_BLOCKS = 8;

const ALIKE = ['tree', 'edits', 'filters', 'vertexOptions'] as const;

interface Group {
  readonly inputs: VertexInput[];
  readonly signal?: AbortSignal;
  /** Undefined if each block is to be read on its own. */
  readonly blocks: Promise<PackedBlock[] | undefined>;
}

/** Requests to a server are merged where they are made. */
const isLocal = ({ format, detail }: TreeRef): boolean =>
  format === STILL_FORMAT && (detail as StoreRef).archive?.source.kind !== 'url';

/** A browser takes longer to begin reading a blob than to decode the block in it. */
export class BlockGroups {
  readonly #pool: TaskPool;
  #gathering?: Group;

  constructor(pool: TaskPool) {
    this.#pool = pool;
  }

  async readPacked(input: VertexInput, options: TaskOptions<VertexInput>): Promise<PackedBlock> {
    if (isLocal(input.tree)) {
      const { inputs, blocks } = this.#groupFor(input, options);
      const index = inputs.push(input) - 1;
      const block = (await blocks)?.[index];
      if (block) return block;
    }
    return this.#pool.run('node.readPacked', input, options);
  }

  #groupFor(wanted: VertexInput, options: TaskOptions<VertexInput>): Group {
    const open = this.#gathering;
    if (open && open.signal === options.signal && open.inputs.length < MOST_BLOCKS) {
      const [first] = open.inputs;
      const alike = ALIKE.every((field) => first[field] === wanted[field]);
      if (alike && first.node.block[0] === wanted.node.block[0]) return open;
    }
    const inputs: VertexInput[] = [];
    const blocks = nextTask().then(() => {
      if (this.#gathering?.inputs === inputs) this.#gathering = undefined;
      if (inputs.length === 1) return undefined;
      const input = { ...inputs[0], nodes: inputs.map((own) => own.node) };
      // After a failure, reading them one by one shows which block it belongs to.
      return this.#pool.run('node.readPackedGroup', input, options).catch(() => undefined);
    });
    return (this.#gathering = { inputs, blocks, signal: options.signal });
  }
}
