import { payloadReport } from '../ground/payload.js';
import { loadRecording } from '../ground/recording.js';
import { storyOf } from '../ground/story.js';
import { accountLine, storyJson, storyLines } from '../ground/timeline.js';
import type { Result } from './output.js';

export function command(files: string[], { all = false }: { all?: boolean }): Result {
  const recording = loadRecording(files);
  const story = storyOf(recording.packets);
  const { json, lines } = payloadReport(story.lengthsMm);
  return {
    json: { ...storyJson(recording, story, all), ...json },
    lines: [...storyLines(story, all), accountLine(recording, story), ...lines],
  };
}
