(function (root, frames) {
  const inputs = [...root.querySelectorAll("input")];
  function update() {
    let frame = 0;
    for (const input of inputs) {
      const texts = JSON.parse(input.dataset.texts);
      input.setAttribute("aria-valuetext", texts[input.value]);
      input.nextElementSibling.textContent = texts[input.value];
      frame = frame * texts.length + Number(input.value);
    }
    root.querySelector("img").src = frames[frame];
  }
  // In the book the frames are files, which are fetched when a slider is first touched.
  const fetchAll = () => (root.frames = frames.map(src => Object.assign(new Image(), { src })));
  frames[frames.indexOf(null)] = root.querySelector("img").src;
  root.addEventListener("input", update);
  root.addEventListener("input", fetchAll, { once: true });
  root.querySelector(".pq-controls").style.display = "";
  root.querySelector(".pq-still").hidden = true;
  update();
})
