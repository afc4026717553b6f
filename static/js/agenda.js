// The keys of the agenda: the previous and next worksheet, and Adopt.

/**
 * It takes the focus first, which saves the field that is being typed in.
 * @param {string} id
 */
export function press(id) {
  /**
   * @param {Element} _target
   * @param {KeyboardEvent} event
   */
  return (_target, event) => {
    const control = document.getElementById(id);
    if (!control) return;
    event.preventDefault();
    control.focus({ preventScroll: true });
    control.click();
  };
}
