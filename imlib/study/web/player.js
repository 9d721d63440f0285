for (const player of document.querySelectorAll(".imlib-player:has(> .controls[hidden])")) {
  const controls = player.querySelector(".controls");
  const [play, back, forward, slider, counter] = controls.children;
  const frames = [...player.querySelectorAll(".frame")];
  const last = frames.length - 1;
  let timer = null;

  const show = (step) => {
    slider.value = step; // the slider keeps it in range
    const now = slider.valueAsNumber;
    frames.forEach((frame, number) => frame.classList.toggle("now", number === now));
    counter.textContent = `${now + 1} / ${last + 1}`;
    slider.setAttribute("aria-valuetext", frames[now].lastChild.textContent);
  };
  const pause = () => {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
  };
  const move = (by) => () => {
    pause();
    show(slider.valueAsNumber + by);
  };
  const advance = () => {
    show(slider.valueAsNumber + 1);
    if (slider.valueAsNumber === last) pause();
  };

  play.onclick = () => {
    if (timer) return pause();
    timer = setInterval(advance, last > 20 ? 800 : 1500);
    play.textContent = "Pause";
    slider.valueAsNumber === last ? show(0) : advance();
  };
  back.onclick = move(-1);
  forward.onclick = move(1);
  slider.oninput = move(0);
  slider.onkeydown = (event) => {
    // JupyterLab cancels what these keys would do.
    const by = { ArrowLeft: -1, ArrowRight: 1, Home: -last, End: last }[event.key];
    if (!by || event.altKey || event.metaKey) return;
    event.preventDefault();
    move(by)();
  };
  player.querySelector(".frames").setAttribute("aria-live", "polite");
  controls.hidden = false;
  show(0);
}
