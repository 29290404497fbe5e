// The page's address says what is open, so that Reload, Back and bookmarks work.

import { embedded } from "./elements.ts";
import type { Library } from "./library.ts";
import type { Command, State } from "./protocol.ts";

/** What a tab's history holds for each address. */
interface Entry {
  recoveryFiles?: string[];
}

const fragment = (): string => location.hash.slice(1);

/** The link that the address stands for. A shared page with a bare address stands for its own project. */
function link(): string | null {
  return /^(link|play)=/.test(fragment()) ? fragment() : fragment() === "" ? embedded("project") : null;
}

export const asksForOnlyTheGame = (): boolean => link()?.startsWith("play=") ?? false;

const startFragment = (): string => (embedded("project") ? "start" : "");

/** For when the studio has stopped: what is open may be what stopped it. */
export function reloadAtTheStartPage(): void {
  history.pushState(null, "", "#start");
  location.reload();
}

export class Address {
  private shown: State | null = null;
  /** Counts the addresses that are on their way to being opened. */
  private opening = 1;
  /** The fragment that each project from a link came with. */
  private readonly links = new Map<string, string>();

  constructor(
    private readonly library: Library,
    private readonly send: (command: Command) => State,
  ) {
    addEventListener("popstate", () => {
      if (asksForOnlyTheGame() || this.shown?.isOnlyTheGame) location.reload();
      else void this.open(1);
    });
  }

  /** Opens what the address names. If that fails, the address goes back to naming what is open. */
  async open(more = 0): Promise<void> {
    this.opening += more;
    const [parts, text, entry] = [new URLSearchParams(fragment()), link(), history.state as Entry | null];
    const [id, example, before] = [parts.get("project"), parts.get("example"), this.shown?.project?.id];
    let state: State;
    if (text) {
      state = this.send({ openLink: text });
      if (state.project && state.project.id !== before) this.links.set(state.project.id, fragment());
    } else if (example !== null) {
      state = this.send({ openExample: example });
    } else if (id !== null) {
      const project = await this.library.mount(id).catch(() => null);
      const refuse = "that address is of a project in another browser, or a deleted one; File makes links to send";
      state = this.send(project ? { openProject: { ...project, scene: parts.get("scene") ?? "" } } : { refuse });
    } else {
      state = this.send("showStartPage");
      if (!["", "start", "replay"].includes(fragment())) this.send({ refuse: "that is not a whole Ethogram link" });
    }
    if (entry?.recoveryFiles) state = this.send({ restore: entry.recoveryFiles });
    this.opening--;
    this.shown = null;
    this.follow(state);
  }

  /** Call it with each new state of the studio. */
  follow(state: State): void {
    if (this.opening > 0) return;
    const [wanted, before] = [this.fragmentFor(state), this.shown];
    const entry: Entry = { recoveryFiles: state.recoveryFiles };
    const title = state.isAtStart ? "Ethogram" : `${state.project?.name ?? state.sceneName} – Ethogram`;
    this.shown = state;
    if (wanted !== fragment() || state.recoveryFiles.at(-1) !== before?.recoveryFiles.at(-1)) {
      // Back should not lead to the link or the example that has just become a project.
      const isACopy = before?.example === state.sceneName && state.project?.name.startsWith(`my_${state.sceneName}`);
      const isTheSame = before?.project?.id === state.project?.id && before?.sceneName === state.sceneName;
      const isElsewhere = before && (before.isAtStart !== state.isAtStart || !(isACopy || isTheSame));
      const url = location.href.replace(/#.*|$/, () => (wanted ? `#${wanted}` : ""));
      try {
        history[isElsewhere && wanted !== fragment() ? "pushState" : "replaceState"](entry, "", url);
      } catch {
        // A sandboxed frame may have no history of its own. The studio works without one.
      }
    }
    if (document.title !== title) document.title = title;
  }

  private fragmentFor({ isAtStart, project, example }: State): string {
    if (isAtStart) return startFragment();
    if (!project) return example === null ? "replay" : `example=${example}`;
    const own = new URLSearchParams({ project: project.id, scene: project.scene }).toString();
    return this.library.isKept(project.id) ? own : (this.links.get(project.id) ?? own);
  }
}
