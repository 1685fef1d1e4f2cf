define void @sdes_model_init(ptr %0) #0 {
entry:
  %1 = getelementptr inbounds i8, ptr %0, i64 448
  store <4 x double> <double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000>, ptr %1, align 8
  %2 = getelementptr inbounds i8, ptr %0, i64 352
  store <4 x i32> <i32 1, i32 1, i32 1, i32 1>, ptr %2, align 4
  ret void
}
define void @sdes_model_watch(ptr %0, ptr %1) #0 {
entry:
  ret void
}
define void @sdes_model_pending(ptr %0, ptr %1) #0 {
entry:
  store <4 x i64> zeroinitializer, ptr %1, align 8
  ret void
}
define void @sdes_model_schedule(ptr %0, ptr %1, ptr %2, ptr %3, ptr %4) #0 {
entry:
  %5 = alloca [1 x <4 x i64>], align 8
  %6 = alloca [1 x <4 x i64>], align 8
  %7 = alloca [1 x <4 x i64>], align 8
  %8 = getelementptr inbounds i8, ptr %0, i64 352
  %9 = load <4 x i32>, ptr %8, align 4
  %10 = icmp ne <4 x i32> %9, zeroinitializer
  %11 = getelementptr inbounds i8, ptr %0, i64 352
  %12 = load <4 x i32>, ptr %11, align 4
  %13 = icmp ne <4 x i32> %12, zeroinitializer
  %14 = xor <4 x i1> %13, <i1 true, i1 true, i1 true, i1 true>
  %15 = select <4 x i1> %14, <4 x i32> <i32 1, i32 1, i32 1, i32 1>, <4 x i32> zeroinitializer
  %16 = getelementptr inbounds i8, ptr %0, i64 160
  %17 = load <4 x double>, ptr %16, align 8
  %18 = getelementptr inbounds i8, ptr %0, i64 448
  %19 = load <4 x double>, ptr %18, align 8
  %20 = select <4 x i1> %14, <4 x double> %19, <4 x double> <double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000>
  store <4 x double> %20, ptr %18, align 8
  %21 = fcmp oeq <4 x double> %19, <double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000>
  %22 = and <4 x i1> %14, %21
  store <4 x double> zeroinitializer, ptr %7, align 8
  %23 = load <4 x double>, ptr %6, align 8
  %24 = select <4 x i1> %22, <4 x double> <double 2.000000e+00, double 2.000000e+00, double 2.000000e+00, double 2.000000e+00>, <4 x double> %23
  store <4 x double> %24, ptr %6, align 8
  call void @sdes_valid_deterministic_4(ptr %6, i64 1, ptr %5)
  %25 = load <4 x i64>, ptr %5, align 8
  %26 = icmp ne <4 x i64> %25, zeroinitializer
  %27 = xor <4 x i1> %26, <i1 true, i1 true, i1 true, i1 true>
  %28 = load <4 x double>, ptr %6, align 8
  %29 = and <4 x i1> %22, %27
  %30 = bitcast <4 x i1> %29 to i4
  %31 = icmp ne i4 %30, 0
  br i1 %31, label %broken, label %sound, !prof !0, !unpredictable !1

broken:                                           ; preds = %entry
  %32 = bitcast <4 x i1> %29 to i4
  %33 = zext i4 %32 to i64
  %34 = bitcast <4 x double> %28 to <4 x i64>
  br label %fail

sound:                                            ; preds = %entry
  %35 = load <4 x double>, ptr %6, align 8
  %36 = load <4 x double>, ptr %7, align 8
  %37 = select <4 x i1> %22, <4 x double> %35, <4 x double> %36
  store <4 x double> %37, ptr %7, align 8
  %38 = load <4 x double>, ptr %7, align 8
  %39 = fcmp ole <4 x double> zeroinitializer, %38
  %40 = xor <4 x i1> %39, <i1 true, i1 true, i1 true, i1 true>
  %41 = and <4 x i1> %22, %40
  %42 = bitcast <4 x i1> %41 to i4
  %43 = icmp ne i4 %42, 0
  br i1 %43, label %broken1, label %sound2, !prof !0, !unpredictable !1

fail:                                             ; preds = %broken1, %broken
  %44 = phi i64 [ %33, %broken ], [ %60, %broken1 ]
  %45 = phi i64 [ 1, %broken ], [ 1, %broken1 ]
  %46 = phi i64 [ 0, %broken ], [ 1, %broken1 ]
  %47 = phi <4 x i64> [ %34, %broken ], [ %61, %broken1 ]
  %48 = freeze i64 %44
  %49 = call i64 @llvm.cttz.i64(i64 %48, i1 true)
  %50 = freeze <4 x i64> %47
  %51 = extractelement <4 x i64> %50, i64 %49
  %52 = load ptr, ptr %0, align 8
  %53 = getelementptr inbounds i8, ptr %0, i64 128
  %54 = load <4 x double>, ptr %53, align 8
  %55 = getelementptr inbounds i8, ptr %0, i64 160
  %56 = load <4 x double>, ptr %55, align 8
  %57 = fadd <4 x double> %54, %56
  %58 = extractelement <4 x double> %57, i64 %49
  call void @sdes_fail(ptr %52, i64 %49, double %58, i64 %45, i64 %46, i64 %51)
  unreachable

broken1:                                          ; preds = %sound
  %59 = bitcast <4 x i1> %41 to i4
  %60 = zext i4 %59 to i64
  %61 = bitcast <4 x double> %38 to <4 x i64>
  br label %fail

sound2:                                           ; preds = %sound
  %62 = fcmp olt <4 x double> %38, <double 1.000000e+300, double 1.000000e+300, double 1.000000e+300, double 1.000000e+300>
  %63 = select <4 x i1> %62, <4 x double> %38, <4 x double> <double 1.000000e+300, double 1.000000e+300, double 1.000000e+300, double 1.000000e+300>
  %64 = select <4 x i1> %10, <4 x double> <double 1.000000e-02, double 1.000000e-02, double 1.000000e-02, double 1.000000e-02>, <4 x double> zeroinitializer
  store <4 x double> <double 1.000000e-02, double 1.000000e-02, double 1.000000e-02, double 1.000000e-02>, ptr %1, align 8
  %65 = zext <4 x i1> %10 to <4 x i64>
  %66 = getelementptr inbounds [32 x i8], ptr %1, i64 1
  store <4 x i64> %65, ptr %66, align 8
  %67 = getelementptr inbounds i8, ptr %0, i64 128
  %68 = getelementptr inbounds i8, ptr %0, i64 160
  %69 = load <4 x double>, ptr %68, align 8
  %70 = fmul <4 x double> %69, <double 0x3E50000000000000, double 0x3E50000000000000, double 0x3E50000000000000, double 0x3E50000000000000>
  %71 = fcmp olt <4 x double> zeroinitializer, %63
  %72 = fcmp olt <4 x double> %63, %70
  %73 = and <4 x i1> %71, %72
  %74 = and <4 x i1> %22, %73
  %75 = bitcast <4 x i1> %74 to i4
  %76 = icmp ne i4 %75, 0
  br i1 %76, label %then, label %done, !prof !0

then:                                             ; preds = %sound2
  %77 = load <4 x double>, ptr %68, align 8
  %78 = load <4 x double>, ptr %18, align 8
  %79 = fsub <4 x double> %78, %77
  %80 = load <4 x double>, ptr %18, align 8
  %81 = select <4 x i1> %74, <4 x double> %79, <4 x double> %80
  store <4 x double> %81, ptr %18, align 8
  %82 = load <4 x double>, ptr %67, align 8
  %83 = fadd <4 x double> %82, %77
  %84 = load <4 x double>, ptr %67, align 8
  %85 = select <4 x i1> %74, <4 x double> %83, <4 x double> %84
  store <4 x double> %85, ptr %67, align 8
  %86 = load <4 x double>, ptr %68, align 8
  %87 = select <4 x i1> %74, <4 x double> zeroinitializer, <4 x double> %86
  store <4 x double> %87, ptr %68, align 8
  br label %done

done:                                             ; preds = %then, %sound2
  %88 = load <4 x double>, ptr %68, align 8
  %89 = fadd <4 x double> %88, %63
  %90 = load <4 x double>, ptr %18, align 8
  %91 = select <4 x i1> %22, <4 x double> %89, <4 x double> %90
  store <4 x double> %91, ptr %18, align 8
  %92 = load <4 x double>, ptr %18, align 8
  %93 = getelementptr inbounds i8, ptr %0, i64 416
  %94 = getelementptr inbounds i8, ptr %0, i64 352
  %95 = load <4 x i32>, ptr %94, align 4
  %96 = icmp ne <4 x i32> %95, zeroinitializer
  %97 = select <4 x i1> %96, <4 x i32> <i32 1, i32 1, i32 1, i32 1>, <4 x i32> zeroinitializer
  %98 = sitofp <4 x i32> %97 to <4 x double>
  store <4 x double> %98, ptr %93, align 8
  store <4 x double> %64, ptr %2, align 8
  store <4 x double> %92, ptr %3, align 8
  store <4 x i64> zeroinitializer, ptr %4, align 8
  ret void
}
define void @sdes_model_mean_wait(ptr %0, ptr %1, ptr %2, ptr %3) #0 {
entry:
  %4 = load <4 x double>, ptr %2, align 8
  %5 = call <4 x double> @llvm.fabs.v4f64(<4 x double> %4)
  %6 = fdiv <4 x double> <double 1.000000e+00, double 1.000000e+00, double 1.000000e+00, double 1.000000e+00>, %5
  store <4 x double> %6, ptr %3, align 8
  ret void
}
define void @sdes_model_earn(ptr %0, ptr %1) #0 {
entry:
  %2 = load <4 x double>, ptr %1, align 8
  %3 = getelementptr inbounds i8, ptr %0, i64 416
  %4 = load <4 x double>, ptr %3, align 8
  %5 = getelementptr inbounds i8, ptr %0, i64 384
  %6 = load <4 x double>, ptr %5, align 8
  %7 = call <4 x double> @llvm.fmuladd.v4f64(<4 x double> %4, <4 x double> %2, <4 x double> %6)
  store <4 x double> %7, ptr %5, align 8
  ret void
}
define void @sdes_model_fire(ptr %0, ptr %1, ptr %2, ptr %3, ptr %4, ptr %5, ptr %6, ptr %7) #0 {
entry:
  %8 = alloca [1 x <4 x i64>], align 8
  %9 = alloca [1 x <4 x i64>], align 8
  %10 = load <4 x double>, ptr %4, align 8
  %11 = load <4 x i64>, ptr %5, align 8
  %12 = icmp ne <4 x i64> %11, zeroinitializer
  %13 = getelementptr inbounds i8, ptr %0, i64 448
  %14 = load <4 x double>, ptr %13, align 8
  %15 = fcmp ole <4 x double> %14, %10
  %16 = zext <4 x i1> %15 to <4 x i64>
  store <4 x i64> %16, ptr %9, align 8
  %17 = load <4 x i64>, ptr %2, align 8
  %18 = icmp ne <4 x i64> %17, zeroinitializer
  %19 = load <4 x i64>, ptr %3, align 8
  %20 = load <4 x i64>, ptr %9, align 8
  %21 = icmp ne <4 x i64> %20, zeroinitializer
  %22 = load <4 x i64>, ptr %9, align 8
  %23 = icmp ne <4 x i64> %22, zeroinitializer
  %24 = getelementptr inbounds i8, ptr %0, i64 448
  %25 = getelementptr inbounds i8, ptr %0, i64 448
  %26 = load <4 x double>, ptr %24, align 8
  %27 = select <4 x i1> %23, <4 x double> <double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000, double 0x7FF0000000000000>, <4 x double> %26
  store <4 x double> %27, ptr %24, align 8
  %28 = getelementptr inbounds i8, ptr %0, i64 352
  %29 = load <4 x i32>, ptr %28, align 4
  %30 = select <4 x i1> %18, <4 x i32> zeroinitializer, <4 x i32> %29
  store <4 x i32> %30, ptr %28, align 4
  %31 = getelementptr inbounds i8, ptr %0, i64 352
  %32 = load <4 x i32>, ptr %31, align 4
  %33 = select <4 x i1> %21, <4 x i32> <i32 1, i32 1, i32 1, i32 1>, <4 x i32> %32
  store <4 x i32> %33, ptr %31, align 4
  %34 = load <4 x i64>, ptr %7, align 8
  %35 = icmp ne <4 x i64> %34, zeroinitializer
  %36 = load <4 x i64>, ptr %6, align 8
  %37 = icmp ne <4 x i64> %36, zeroinitializer
  %38 = and <4 x i1> %37, %35
  %39 = getelementptr inbounds i8, ptr %0, i64 8
  %40 = load ptr, ptr %39, align 8
  %41 = bitcast <4 x i1> %38 to i4
  %42 = zext i4 %41 to i64
  %43 = ptrtoint ptr %40 to i64
  %44 = or i64 %42, %43
  %45 = icmp ne i64 %44, 0
  %.splatinsert = insertelement <4 x i1> poison, i1 %45, i64 0
  %.splat = shufflevector <4 x i1> %.splatinsert, <4 x i1> poison, <4 x i32> zeroinitializer
  %46 = bitcast <4 x i1> %.splat to i4
  %47 = icmp ne i4 %46, 0
  br i1 %47, label %then, label %done, !prof !0

then:                                             ; preds = %entry
  store volatile <4 x i64> %19, ptr %8, align 8
  %48 = load volatile <4 x i64>, ptr %8, align 8
  %49 = select <4 x i1> %18, <4 x i32> zeroinitializer, <4 x i32> <i32 -1, i32 -1, i32 -1, i32 -1>
  %50 = select <4 x i1> %21, <4 x i32> <i32 1, i32 1, i32 1, i32 1>, <4 x i32> %49
  %51 = icmp eq <4 x i32> %50, zeroinitializer
  %52 = and <4 x i1> %.splat, %51
  %53 = and <4 x i1> %.splat, %21
  %54 = and <4 x i1> %.splat, %38
  %55 = bitcast <4 x i1> %54 to i4
  %56 = icmp ne i4 %55, 0
  br i1 %56, label %then1, label %done2

then1:                                            ; preds = %then
  %57 = bitcast <4 x i1> %54 to i4
  %58 = zext i4 %57 to i64
  %59 = call i64 @llvm.cttz.i64(i64 %58, i1 true)
  %60 = load ptr, ptr %0, align 8
  %61 = getelementptr inbounds i8, ptr %0, i64 128
  %62 = load <4 x double>, ptr %61, align 8
  %63 = getelementptr inbounds i8, ptr %0, i64 160
  %64 = load <4 x double>, ptr %63, align 8
  %65 = fadd <4 x double> %62, %64
  %66 = extractelement <4 x double> %65, i64 %59
  %67 = sext <4 x i32> %50 to <4 x i64>
  %68 = extractelement <4 x i64> %67, i64 %59
  call void @sdes_fail_instant(ptr %60, i64 %59, double %66, i64 %68) #3
  br label %done2

done2:                                            ; preds = %then1, %then
  %69 = icmp ne ptr %40, null
  %.splatinsert3 = insertelement <4 x i1> poison, i1 %69, i64 0
  %.splat4 = shufflevector <4 x i1> %.splatinsert3, <4 x i1> poison, <4 x i32> zeroinitializer
  %70 = and <4 x i1> %35, %.splat4
  %71 = and <4 x i1> %.splat, %70
  %72 = bitcast <4 x i1> %71 to i4
  %73 = icmp ne i4 %72, 0
  br i1 %73, label %then5, label %done6

then5:                                            ; preds = %done2
  %74 = sext <4 x i32> %50 to <4 x i64>
  %75 = load <4 x i64>, ptr %40, align 8
  %76 = select <4 x i1> %71, <4 x i64> %74, <4 x i64> %75
  store <4 x i64> %76, ptr %40, align 8
  br label %done6

done6:                                            ; preds = %then5, %done2
  br label %done

done:                                             ; preds = %done6, %entry
  %77 = load <4 x i64>, ptr %7, align 8
  %78 = icmp ne <4 x i64> %77, zeroinitializer
  ret void
}
