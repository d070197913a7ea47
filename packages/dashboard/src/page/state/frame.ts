import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Frame } from '../../service-protocol.ts';
import type { Load } from './use-load.ts';

/** Provided by the app, which loads it beside each page. */
export const FrameContext: Context<Load<Frame>> = createContext<Load<Frame>>({ outdated: true });

/** The services, checks and boards, within the app. */
export function useFrame(): Load<Frame> {
  return useContext(FrameContext);
}

/** Whatever writes to the store under a name: services first, and then pages and phones. */
export function sourcesOf(frame: Frame | undefined): Frame['apps'] {
  return frame ? [...frame.services, ...frame.apps] : [];
}
