import { Icon, type IconName } from "./Icon";

/** When it is of no use it stays focusable, so that a keyboard doesn't lose its place. */
export function IconButton(props: { icon: IconName; label: string; isOff?: boolean; onClick: () => void }) {
  const { icon, label, isOff, onClick } = props;
  return (
    <button
      class="button plain square"
      aria-label={label}
      title={label}
      aria-disabled={isOff}
      onClick={isOff ? undefined : onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
