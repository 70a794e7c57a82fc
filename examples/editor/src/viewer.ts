import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

/** Shows a GLB file, which the pointer can turn. Lengths are in metres here, and y is up. */
export function createViewer(canvas: HTMLCanvasElement) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
  const sun = new THREE.DirectionalLight("white", 1.5);
  sun.position.set(-1, 3, 2);
  const scene = new THREE.Scene().add(sun, new THREE.HemisphereLight("white", "gray", 1.5));
  const camera = new THREE.PerspectiveCamera(45);
  camera.position.set(10, 17, 16);
  const controls = new OrbitControls(camera, canvas);
  controls.target.set(5.6, 1, 4);
  controls.update();
  let model = new THREE.Group();
  let hidden: string[] = [];

  function draw() {
    model.traverse((node) => (node.visible = !hidden.includes(node.name)));
    renderer.render(scene, camera);
  }

  const sizes = new ResizeObserver(() => {
    renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, devicePixelRatio);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    draw();
  });
  sizes.observe(canvas);
  controls.addEventListener("change", draw);

  return {
    async show(glb: ArrayBuffer) {
      const old = model;
      model = (await new GLTFLoader().parseAsync(glb, "")).scene;
      scene.remove(old).add(model);
      draw();
      old.traverse((node) => {
        if (!(node instanceof THREE.Mesh)) return;
        node.geometry.dispose();
        node.material.dispose();
      });
    },
    /** Each node is named by its element's key. */
    hide(keys: string[]) {
      if (String(keys) === String(hidden)) return;
      hidden = keys;
      draw();
    },
    close() {
      sizes.disconnect();
      controls.dispose();
      renderer.dispose();
    },
  };
}
