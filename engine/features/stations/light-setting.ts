/** Whether the light is evened out. It is apart from the stations, as loading any scene needs it. */
import { perViewer } from '../../core.ts';
import type { EvenLight } from './even-light.ts';

export const lightSettingOf = perViewer((core) => {
  let evenLight: Promise<EvenLight> | undefined;
  const setting = {
    isEven: false,
    async set(on: boolean): Promise<number> {
      setting.isEven = on;
      core.scene.touch();
      if (!on && !evenLight) return 0;
      const isOn = (): boolean => setting.isEven;
      evenLight ??= import('./even-light.ts').then((own) => new own.EvenLight(core, isOn));
      return core.stage.settlesAfter(evenLight.then((own) => own.update()));
    },
  };
  core.scene.sections.set('stations', {
    save: () => (setting.isEven ? { version: 1, evenLight: true } : undefined),
    load(saved) {
      // A failure is told as a warning on the scans.
      setting.set((saved as { evenLight?: unknown })?.evenLight === true).catch(() => {});
    },
  });
  return setting;
});
