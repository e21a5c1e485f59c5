import type { Batch, Order, Setup, Trouble, Welcome } from "./protocol.ts";

/**
 * The worker that owns the device. It starts from this function's text, which needs no file and no permission, so the
 * function may use nothing from outside itself. It answers its setup, and gives back what takes the orders.
 */
export async function serve(setup: Setup, answer: (welcome: Welcome) => void): Promise<(order: Order) => void> {
  const { served, closed, trouble, troubles, reason, results, tableWords } = setup;
  const { STORAGE, UNIFORM, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) throw new Error("no adapter was found");

  // Some drivers count a buffer's bytes in 31 bits.
  const memoryLimit = Math.min(adapter.limits.maxStorageBufferBindingSize!, adapter.limits.maxBufferSize!, 2 ** 31 - 4);
  const workgroupMemory = Math.min(adapter.limits.maxComputeWorkgroupStorageSize!, 2 ** 15);
  const device = await adapter.requestDevice({
    requiredLimits: {
      maxStorageBufferBindingSize: memoryLimit,
      maxBufferSize: memoryLimit,
      maxComputeWorkgroupStorageSize: workgroupMemory,
    },
  });

  function serveTicket(ticket: number): void {
    if (ticket > Atomics.load(served, 0)) Atomics.store(served, 0, ticket);
    Atomics.notify(served, 0);
  }

  function stop(kind: Trouble, why: unknown): void {
    if (Atomics.load(trouble, 0)) return;
    const words = String((why as Error)?.message ?? why);
    reason.set(new TextEncoder().encode(words).subarray(0, reason.length));
    Atomics.store(trouble, 0, kind);
    serveTicket(2 ** 31 - 1);
  }

  function watchErrors(): void {
    device.pushErrorScope("validation");
    device.pushErrorScope("out-of-memory");
  }

  /** Reports what has gone wrong since `watchErrors`. `invalid` is what a call that was refused amounts to. */
  async function reportErrors(invalid: Trouble): Promise<void> {
    const [memoryError, refusal] = await Promise.all([device.popErrorScope(), device.popErrorScope()]);
    if (memoryError) stop(troubles.Memory, memoryError);
    if (refusal) stop(invalid, refusal);
  }

  device.lost.then((loss) => stop(troubles.Lost, loss));
  watchErrors();
  const tables = device.createBuffer({ size: 4 * tableWords, usage: STORAGE | UNIFORM | COPY_DST });
  const outbox = device.createBuffer({ size: results.byteLength, usage: STORAGE | COPY_SRC | COPY_DST });
  const staging = device.createBuffer({ size: results.byteLength, usage: MAP_READ | COPY_DST });
  const kinds: GPUBufferBindingLayout[] = [
    { type: "storage" },
    { type: "read-only-storage" },
    { type: "uniform", hasDynamicOffset: true },
    { type: "storage" },
  ];
  const bindings = device.createBindGroupLayout({
    entries: kinds.map((buffer, binding) => ({ binding, buffer, visibility: GPUShaderStage.COMPUTE })),
  });
  const layout = device.createPipelineLayout({ bindGroupLayouts: [bindings] });
  const pipelines: GPUComputePipeline[] = [];
  let memory: GPUBuffer | undefined;
  let bindGroup: GPUBindGroup;

  async function moveMemory(words: number): Promise<void> {
    watchErrors();
    const old = memory;
    memory = device.createBuffer({ size: 4 * words, usage: STORAGE | COPY_SRC | COPY_DST });
    // The third binding is one dispatch's header, of four words.
    const resources = [{ buffer: memory }, { buffer: tables }, { buffer: tables, size: 16 }, { buffer: outbox }];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    bindGroup = device.createBindGroup({ layout: bindings, entries });
    await reportErrors(troubles.Memory);
    if (!old) return;
    const encoder = device.createCommandEncoder();
    encoder.copyBufferToBuffer(old, 0, memory, 0, old.size);
    device.queue.submit([encoder.finish()]);
    old.destroy();
  }

  function submit(batch: Batch): void {
    for (const code of batch.shaders) {
      const module = device.createShaderModule({ code });
      pipelines.push(device.createComputePipeline({ layout, compute: { module, entryPoint: "main" } }));
    }
    // Deno cannot write an empty array.
    if (batch.tables.length) device.queue.writeBuffer(tables, 0, batch.tables);
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (const [shader, header, across, down] of batch.dispatches) {
      pass.setPipeline(pipelines[shader]);
      pass.setBindGroup(0, bindGroup, [4 * header]);
      pass.dispatchWorkgroups(across, down);
    }
    pass.end();
    if (batch.readWords) {
      encoder.copyBufferToBuffer(outbox, 0, staging, 0, 4 * batch.readWords);
      encoder.clearBuffer(outbox, 0, 4);
    }
    device.queue.submit([encoder.finish()]);
  }

  async function readBack(words: number): Promise<void> {
    await staging.mapAsync(GPUMapMode.READ, 0, 4 * words);
    results.set(new Uint32Array(staging.getMappedRange(0, 4 * words)));
    staging.unmap();
  }

  async function close(): Promise<void> {
    try {
      // Deno aborts if a device that is still busy is dropped.
      if (!Atomics.load(closed, 0)) await device.queue.onSubmittedWorkDone();
      device.destroy();
    } finally {
      Atomics.store(closed, 0, 1);
      Atomics.notify(closed, 0);
    }
  }

  async function follow({ batch, ticket }: Order): Promise<void> {
    if (!batch) return close();
    if (Atomics.load(trouble, 0)) return;
    if (batch.memoryWords) await moveMemory(batch.memoryWords);
    submit(batch);
    if (!ticket) return;
    const errors = reportErrors(troubles.Refused);
    watchErrors();
    const done = batch.readWords ? readBack(batch.readWords) : device.queue.onSubmittedWorkDone();
    // Later orders go ahead meanwhile, so that the device is never idle.
    Promise.allSettled([errors, done]).then(([, outcome]) => {
      if (outcome.status === "rejected") stop(troubles.Lost, outcome.reason);
      else serveTicket(ticket);
    });
  }

  answer({ memory: memoryLimit, workgroupMemory, isSoftware: Boolean(adapter.info.isFallbackAdapter) });
  let followed = Promise.resolve();
  return (order) => {
    followed = followed.then(() => follow(order)).catch((thrown) => stop(troubles.Lost, thrown));
  };
}
