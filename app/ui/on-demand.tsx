import type { ComponentType, FunctionComponent } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import { perPage } from '../page.ts';
import type { PageProps } from '../page.ts';
import { useValue, Value } from './value.ts';

type PropsOf<Component> = Component extends (props: infer Props) => unknown ? Props : never;
type OwnProps = PageProps & { onClose?: () => void };

/** A component whose code is fetched when it is first rendered, and so is not needed at start-up. */
export function onDemand<Module, Name extends keyof Module>(
  load: () => Promise<Module>,
  name: Name,
): FunctionComponent<PropsOf<Module[Name]> & PageProps> {
  const loadedOf = perPage(() => new Value<ComponentType<OwnProps> | undefined>(undefined));
  return function OnDemand(props: OwnProps) {
    const loaded = loadedOf(props.page);
    const Component = useValue(loaded);
    function fail(): void {
      props.page.notices.error('Part of the page did not load. Check the connection, and reload.');
      props.onClose?.();
    }
    useLayoutEffect(() => {
      if (!Component) load().then((own) => loaded.set(own[name] as ComponentType<OwnProps>), fail);
    }, []);
    return Component ? <Component {...props} /> : null;
  };
}
