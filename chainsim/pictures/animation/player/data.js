// Unpacking what packing.py wrote.

async function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

function floats(body, [offset, count, scale]) {
  const values = new Float64Array(count);
  const bytes = new Uint8Array(values.buffer);
  for (let plane = 0; plane < 8; plane++) {
    const start = offset + plane * count;
    for (let index = 0; index < count; index++) bytes[index * 8 + plane] = body[start + index];
  }
  if (scale !== 1) for (let index = 0; index < count; index++) values[index] /= scale;
  return values;
}

async function unpacked(base64) {
  const bytes = await inflated(base64);
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const body = bytes.subarray(end);
  const header = new TextDecoder().decode(bytes.subarray(4, end));
  return JSON.parse(header, (_, value) => (value?.packed ? floats(body, value.packed) : value));
}
