/** The samples of an exposition, by name and sorted labels. Each must stand once. */
export function samplesIn(text: string): Record<string, number> {
  const samples: Record<string, number> = {};
  for (const [, name, labels = '', value] of text.matchAll(/^([^#\s{]+)(?:\{(.*?)\})? (\S+)(?: #.*)?$/gm)) {
    const key = `${name}{${(labels.match(/\w+="(\\.|[^"\\])*"/g) ?? []).sort()}}`;
    if (key in samples) throw new Error(`${key} stands twice`);
    samples[key] = Number(value.replace('Inf', 'Infinity'));
  }
  return samples;
}
