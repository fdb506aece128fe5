//! Payloads are spelled out in 32-bit words, so that these also check the layouts in `wire`.

use alloc::vec;

use proptest::prelude::*;

use super::*;

const HEADS: [(u16, u16); 2] = [(64, 48), (32, 16)];

fn call(objects: &mut Objects, request: u64, words: &[u32]) -> Result<(Vec<u32>, Effect)> {
    let mut words = words.to_vec();
    let effect = objects.call(&HEADS, request, words.as_mut_bytes())?;
    Ok((words, effect))
}

/// A client with a 64x48 framebuffer, and its id.
fn with_frame() -> (Objects, u32) {
    let mut objects = Objects::default();
    let (dumb, _) = call(&mut objects, 0xB2, &[48, 64, 32, 0, 0, 0, 0, 0]).unwrap();
    assert_eq!(dumb[5..], [256, 256 * 48, 0]);
    let (framebuffer, _) = call(&mut objects, 0xAE, &[0, 64, 48, 256, 32, 24, dumb[4]]).unwrap();
    (objects, framebuffer[0])
}

#[test]
fn lists_give_their_true_length_and_what_fits() {
    let objects = &mut Objects::default();
    assert_eq!(call(objects, 0xA0, &[0; 8]).unwrap().0[..4], [0, 2, 2, 2]);
    let (resources, _) = call(objects, 0xA0, &[0, 1, 2, 0, 0, 0, 0, 0, 0, 0, 0]).unwrap();
    assert_eq!(resources[8..], [CRTCS, CONNECTORS, CONNECTORS + 1]);

    let mut question = vec![1, 0, 1, 0, CONNECTORS + 1];
    question.resize(12 + 1 + 17, 0);
    let (connector, _) = call(objects, 0xA7, &question).unwrap();
    assert_eq!((connector[7], connector[12]), (1, ENCODERS + 1));
    assert_eq!((connector[14] & 0xFFFF, connector[16] >> 16), (32, 16));
}

#[test]
fn a_frame_outlives_its_buffer_and_goes_with_its_framebuffer() {
    let (mut objects, id) = with_frame();
    let mut crtc = vec![0, CRTCS + 1, id];
    crtc.resize(24, 0);
    assert_eq!(call(&mut objects, 0xA2, &crtc).unwrap().1, Effect::Frames);
    call(&mut objects, 0xB4, &[FIRST_BUFFER]).unwrap();
    assert!(objects.frame(0).is_none() && objects.frame(1).is_some());
    call(&mut objects, 0xAF, &[id]).unwrap();
    assert!(objects.frame(1).is_none());
}

#[test]
fn damage_is_the_bounds_of_the_rectangles_or_with_none_the_frame() {
    let (mut objects, id) = with_frame();
    let two = [id, 0, 0, 2, 1 | 2 << 16, 3 | 4 << 16, 10 | 3 << 16, 12 | 9 << 16];
    assert_eq!(call(&mut objects, 0xB1, &two).unwrap().1, Effect::Damage(id, Rect::new(1, 2, 11, 7)));
    assert_eq!(
        call(&mut objects, 0xB1, &[id, 0, 0, 0]).unwrap().1,
        Effect::Damage(id, Rect::new(0, 0, 64, 48))
    );
}

#[test]
fn what_does_not_fit_is_refused() {
    let (mut objects, _) = with_frame();
    assert!(call(&mut objects, 0xAE, &[0, 64, 49, 256, 32, 24, FIRST_BUFFER]).is_err());
    assert!(call(&mut objects, 0xB2, &[16384, 16384, 32, 0, 0, 0, 0, 0]).is_err());
    let made = (0..100).take_while(|_| call(&mut objects, 0xB2, &[1, 1, 32, 0, 0, 0, 0, 0]).is_ok()).count();
    assert_eq!(made, MAX_BUFFERS - 1);
}

#[test]
fn framebuffers_and_rectangles_are_refused_past_their_limits() {
    let (mut objects, id) = with_frame();
    let frame = [0, 64, 48, 256, 32, 24, FIRST_BUFFER];
    assert_eq!((0..100).take_while(|_| call(&mut objects, 0xAE, &frame).is_ok()).count(), MAX_BUFFERS - 1);

    let mut damage = |count: usize| {
        let words = [vec![id, 0, 0, count as u32], [0, 1 | 1 << 16].repeat(count)].concat();
        call(&mut objects, 0xB1, &words).map(|(_, effect)| effect).map_err(|refusal| refusal.errno())
    };
    assert_eq!(damage(MAX_CLIPS), Ok(Effect::Damage(id, Rect::new(0, 0, 1, 1))));
    assert_eq!(damage(MAX_CLIPS + 1), Err(syscall::EINVAL));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_refused_request_leaves_the_frame_in_place(
        request in 0xA0_u64..0xB8,
        words in prop::collection::vec(prop_oneof![0_u32..4, 0x10_u32..0x34, 0x100_u32..0x103, any::<u32>()], 0..40),
    ) {
        let (mut objects, id) = with_frame();
        objects.show(0, id).unwrap();
        if call(&mut objects, request, &words).is_err() {
            prop_assert_eq!(objects.frame(0).map(|(id, _)| id), Some(id));
        }
    }
}
