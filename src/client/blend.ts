import type { Entity, Quaternion, Vector3 } from '../protocol/entity.js';

/** Above this cosine two rotations are so close that slerp would divide by almost nothing. */
const NEARLY_PARALLEL = 0.9995;

/** An entity on its way, with `t` from 0 to 1. What cannot be blended is that of `from`. */
export function blend(from: Entity, to: Entity, t: number): Entity {
  const { position, rotation } = from;
  return {
    ...from,
    position: position && to.position ? lerp(position, to.position, t) : position,
    rotation: rotation && to.rotation ? slerp(rotation, to.rotation, t) : rotation,
  };
}

function lerp(a: Vector3, b: Vector3, t: number): Vector3 {
  return { x: a.x + (b.x - a.x) * t, y: a.y + (b.y - a.y) * t, z: a.z + (b.z - a.z) * t };
}

/** Turns at a steady speed, the short way round. */
function slerp(from: Quaternion, to: Quaternion, t: number): Quaternion {
  const [a, b] = [normalized(from), normalized(to)];
  const dot = a.x * b.x + a.y * b.y + a.z * b.z + a.w * b.w;
  let [ofA, ofB] = [1 - t, t];
  if (Math.abs(dot) < NEARLY_PARALLEL) {
    const angle = Math.acos(Math.abs(dot));
    [ofA, ofB] = [Math.sin(ofA * angle), Math.sin(ofB * angle)];
  }
  if (dot < 0) ofB = -ofB;
  return normalized({
    x: a.x * ofA + b.x * ofB,
    y: a.y * ofA + b.y * ofB,
    z: a.z * ofA + b.z * ofB,
    w: a.w * ofA + b.w * ofB,
  });
}

function normalized({ x, y, z, w }: Quaternion): Quaternion {
  const length = Math.hypot(x, y, z, w);
  if (length === 0) return { x: 0, y: 0, z: 0, w: 1 };
  return { x: x / length, y: y / length, z: z / length, w: w / length };
}
