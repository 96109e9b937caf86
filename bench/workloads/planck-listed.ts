// planck.js with the fields of its commonest classes listed, so that each has a plan. The rest is as in the example.
import { type Recorder, ref, t } from "recordable";
import { adoptPlanck, CONTACT_FUNCTIONS } from "../../examples/physics/adopt";

type Anything = Record<string, unknown>;

const LISTED: Record<string, (o: Anything, r: Recorder) => void> = {
  Vec2: (o, r) => r.fields(o, "x", "y"),
  Rot: (o, r) => r.fields(o, "s", "c"),
  Transform: (o, r) => r.fields(o, "p", "q"),
  Mat22: (o, r) => r.fields(o, "ex", "ey"),
  AABB: (o, r) => r.fields(o, "lowerBound", "upperBound"),
  Velocity: (o, r) => r.fields(o, "v", "w"),
  Position: (o, r) => r.fields(o, "c", "a"),
  Manifold: (o, r) => r.fields(o, "localNormal", "localPoint", "points", "pointCount", "type"),
  ManifoldPoint: (o, r) => r.fields(o, "localPoint", "normalImpulse", "tangentImpulse", "id"),
  ContactID: (o, r) => r.fields(o, "key", "indexA", "indexB", "typeA", "typeB"),
  ContactEdge: (o, r) => r.shared().fields(o, "prev", "next", "other", "contact"),
  CircleShape: (o, r) => r.fields(o, "style", "appData", "m_type", "m_p", "m_radius"),
  BoxShape(o, r) {
    r.fields(o, "style", "appData", "m_type", "m_radius", "m_centroid", "m_vertices", "m_normals", "m_count");
  },
  VelocityConstraintPoint(o, r) {
    r.fields(o, "rA", "rB", "normalImpulse", "tangentImpulse", "normalMass", "tangentMass", "velocityBias");
  },
  Sweep(o, r) {
    r.shared().fields(o, "localCenter");
    r.fields(o, "c", "a", "alpha0", "c0", "a0");
  },
  ContactImpulse(o, r) {
    r.shared().fields(o, "contact");
    r.fields(o, "normals", "tangents");
  },
  TreeNode(o, r) {
    r.fields(o, "aabb", "height", "id");
    r.shared().fields(o, "userData", "parent", "child1", "child2");
  },
  FixtureProxy(o, r) {
    r.fields(o, "aabb", "childIndex", "proxyId");
    r.shared().fields(o, "fixture");
  },
  Fixture(o, r) {
    r.fields(o, "style", "appData", "m_friction", "m_restitution", "m_density", "m_isSensor", "m_proxyCount");
    r.fields(o, "m_filterGroupIndex", "m_filterCategoryBits", "m_filterMaskBits");
    r.shared().fields(o, "m_body", "m_shape", "m_next", "m_proxies", "m_userData");
  },
  Body(o, r) {
    r.fields(o, "style", "appData", "m_awakeFlag", "m_autoSleepFlag", "m_bulletFlag", "m_fixedRotationFlag");
    r.fields(o, "m_activeFlag", "m_islandFlag", "m_toiFlag", "m_type", "m_mass", "m_invMass", "m_I", "m_invI");
    r.fields(o, "m_xf", "m_sweep", "c_velocity", "c_position", "m_force", "m_torque", "m_linearVelocity");
    r.fields(o, "m_angularVelocity", "m_linearDamping", "m_angularDamping", "m_gravityScale", "m_sleepTime");
    r.fields(o, "m_destroyed");
    r.shared().fields(o, "m_world", "m_jointList", "m_contactList", "m_fixtureList", "m_prev", "m_next", "m_userData");
  },
  Contact(o, r) {
    r.shared().fields(o, "m_nodeA", "m_nodeB", "m_fixtureA", "m_fixtureB", "m_prev", "m_next");
    r.record(ref(o, "m_evaluateFcn"), "m_evaluateFcn", t.enum(CONTACT_FUNCTIONS));
    r.fields(o, "m_indexA", "m_indexB", "m_manifold", "m_toi", "m_toiCount", "m_toiFlag", "m_friction");
    r.fields(o, "m_restitution", "m_tangentSpeed", "m_enabledFlag", "m_islandFlag", "m_touchingFlag", "m_filterFlag");
    r.fields(o, "m_bulletHitFlag", "m_impulse", "v_points", "v_normal", "v_normalMass", "v_K", "v_pointCount");
    r.fields(o, "v_tangentSpeed", "v_friction", "v_restitution", "v_invMassA", "v_invMassB", "v_invIA", "v_invIB");
    r.fields(o, "p_localPoints", "p_localNormal", "p_localPoint", "p_localCenterA", "p_localCenterB", "p_type");
    r.fields(o, "p_radiusA", "p_radiusB", "p_pointCount", "p_invMassA", "p_invMassB", "p_invIA", "p_invIB");
  },
};

export const listed = adoptPlanck((name, usual) => ({ ...usual, record: LISTED[name] ?? usual.record }));

/** The least that a user can write: no field is named but those that cannot be saved as they are. */
export const allShared = adoptPlanck((name, usual) => ({
  ...usual,
  record:
    name in LISTED && name !== "Contact"
      ? (object, recorder) => recorder.shared().rest(object)
      : (object, recorder) => usual.record?.(object, recorder.shared()),
}));
